package udp

import (
	"errors"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"
)

// A queued socket works on every system.
type queued struct {
	conn *net.UDPConn

	mu      sync.Mutex
	waiting []Packet // its spare room holds buffers to reuse
	closed  bool
}

func newQueued(conn *net.UDPConn) Socket {
	q := &queued{conn: conn}
	go q.read()
	return q
}

func (q *queued) read() {
	buf := make([]byte, MaxSize+1)
	for {
		n, from, err := q.conn.ReadFromUDPAddrPort(buf)
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err == nil {
			q.add(buf[:n], Unmap(from))
		}
	}
}

func (q *queued) add(data []byte, from netip.AddrPort) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if n := len(q.waiting); n < maxWaiting {
		q.waiting = slices.Grow(q.waiting, 1)[:n+1]
		q.waiting[n] = Packet{append(q.waiting[n].Data[:0], data...), from, time.Now()}
	}
}

func (q *queued) Poll(_ time.Time, handle func(Packet)) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if waiting := q.waiting; !q.closed {
		q.waiting = waiting[:0]
		for _, p := range waiting {
			handle(p)
		}
	}
}

func (q *queued) Send(packet []byte, to netip.AddrPort) error {
	_, err := q.conn.WriteToUDPAddrPort(packet, to)
	return err
}

func (q *queued) Close() {
	q.closed = true
	q.conn.Close()
}
