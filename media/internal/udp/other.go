//go:build !linux || !(amd64 || arm64)

package udp

import "net"

func adopt(conn *net.UDPConn) Socket { return newQueued(conn) }
