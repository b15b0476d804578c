// Package udp has sockets that are read on a clock, and not as packets come.
//
// To wake a goroutine for each packet costs more than all the rest of a call's
// media. On Linux the packets wait in the kernel, which notes when each came, and
// one system call fetches them. Elsewhere a goroutine does the kernel's part.
package udp

import (
	"net"
	"net/netip"
	"time"
)

const (
	// MaxSize is the longest packet that is read whole. A longer one has one byte more.
	MaxSize = 2048
	// maxWaiting is the most packets that one Poll gives, so that a flood on one
	// port cannot hold up the others.
	maxWaiting = 512
)

// A Packet has come. Its Data is valid only while it is being handled.
type Packet struct {
	Data []byte
	From netip.AddrPort // never an IPv4 address mapped into IPv6
	At   time.Time
}

// A Socket is a bound port. It is not safe for concurrent use.
type Socket interface {
	// Send does not wait: a packet that cannot go now is lost.
	Send(packet []byte, to netip.AddrPort) error
	// Poll hands over the packets that have come since the last. now is the time of the call.
	Poll(now time.Time, handle func(Packet))
	// Close may be called more than once, and then Send fails and Poll gives nothing.
	Close()
}

// Listen binds a port.
func Listen(addr netip.AddrPort) (Socket, error) {
	conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(Unmap(addr)))
	if err != nil {
		return nil, err
	}
	return adopt(conn), nil
}

// Unmap returns addr with an IPv4 address in its plain form.
func Unmap(addr netip.AddrPort) netip.AddrPort {
	return netip.AddrPortFrom(addr.Addr().Unmap(), addr.Port())
}
