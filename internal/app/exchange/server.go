package exchange

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// Server reads requests exactly as they arrive. Its functions are called for many connections at once.
type Server struct {
	// Answer returns the reply to a request, and what to do once that has been sent.
	Answer func(req *Request) (reply *Reply, after func())
	// Refused hears of what could not be read as a request, and the status that it got.
	Refused func(status int, reason string)
}

const (
	mostConnections = 128
	// The time for a request to start, for its head, and for a body either way.
	idleTime, headTime, bodyTime = 30 * time.Second, 10 * time.Second, 2 * time.Minute
	// lastCall is what is left of those times once the server is stopped.
	lastCall = 3 * time.Second
)

// Serve answers until ctx ends, and returns once the requests under way are done. It closes the listener.
func (s Server) Serve(ctx context.Context, listener net.Listener) {
	var open sync.WaitGroup
	defer open.Wait()
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	room := make(chan struct{}, mostConnections)
	for {
		room <- struct{}{}
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		open.Go(func() {
			defer func() { <-room }()
			if err != nil {
				time.Sleep(time.Second) // such as too many open files, which passes
				return
			}
			defer hangUp(conn)
			for in := bufio.NewReader(conn); awaitRequest(ctx, conn, in) && s.answer(ctx, conn, in); {
			}
		})
	}
}

// within runs some reading or writing that may take so long, and only for a grace after ctx has ended.
func within(ctx context.Context, conn net.Conn, limit, grace time.Duration, work func() error) error {
	_ = conn.SetDeadline(time.Now().Add(limit))
	shortened := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = conn.SetDeadline(time.Now().Add(grace))
		close(shortened)
	})
	err := work()
	if !stop() {
		<-shortened // so that it cannot fall on the next work
	}
	return err
}

// awaitRequest passes over the line ends that some clients send after a body.
func awaitRequest(ctx context.Context, conn net.Conn, in *bufio.Reader) bool {
	return ctx.Err() == nil && nil == within(ctx, conn, idleTime, 0, func() error {
		for {
			if c, err := in.ReadByte(); err != nil {
				return err
			} else if c != '\r' && c != '\n' {
				return in.UnreadByte()
			}
		}
	})
}

// answer deals with one request, and reports whether another may follow.
func (s Server) answer(ctx context.Context, conn net.Conn, in *bufio.Reader) bool {
	write := func(reply *Reply) error {
		return within(ctx, conn, bodyTime, lastCall, func() error {
			_, err := conn.Write(reply.Bytes())
			return err
		})
	}
	req, err := readRequest(ctx, conn, in)
	if err != nil {
		f := faultOf(err)
		reply := NewReply(f.status, "The request was refused. "+f.sentence)
		reply.Headers = reply.Headers.With("Connection", "close")
		_ = write(reply)
		s.Refused(f.status, f.sentence)
		return false
	}
	reply, after := s.Answer(req)
	sent := *reply
	if req.Method == http.MethodHead {
		sent.Body = nil
	}
	goesOn := write(&sent) == nil && !req.closes() && !reply.closes() && !reply.endsAtClose
	if !goesOn {
		closeWrite(conn) // the sender may be waiting for that
	}
	after()
	return goesOn
}

func readRequest(ctx context.Context, conn net.Conn, in *bufio.Reader) (req *Request, err error) {
	err = within(ctx, conn, headTime, lastCall, func() error {
		req, err = readRequestHead(in)
		return err
	})
	if err != nil {
		return nil, err
	}
	length, err := req.length(0)
	if err != nil {
		return nil, err
	}
	return req, within(ctx, conn, bodyTime, lastCall, func() error {
		if req.Version == version && slices.Contains(req.list("Expect"), "100-continue") {
			_, _ = io.WriteString(conn, version+" 100 Continue\r\n\r\n")
		}
		return req.readBody(in, length)
	})
}

// hangUp reads on for a moment. To close with bytes unread would reset the connection, and the sender could lose the reply.
func hangUp(conn net.Conn) {
	const moment = 250 * time.Millisecond
	closeWrite(conn)
	_ = conn.SetDeadline(time.Now().Add(moment))
	_, _ = io.Copy(io.Discard, conn)
	_ = conn.Close()
}

func closeWrite(conn net.Conn) {
	if tcp, ok := conn.(*net.TCPConn); ok {
		_ = tcp.CloseWrite()
	}
}

// Reaches reports whether a connection to a URL may end at a listener of this machine.
func Reaches(ctx context.Context, u rawurl.URL, listener net.Addr) bool {
	name, port := Place(u)
	own, ok := listener.(*net.TCPAddr)
	if number, _ := net.LookupPort("tcp", port); !ok || number != own.Port {
		return false
	}
	found, _ := net.DefaultResolver.LookupIP(ctx, "ip", name)
	return slices.ContainsFunc(found, func(ip net.IP) bool {
		if own.IP.IsUnspecified() {
			return ip.IsLoopback() || ip.IsUnspecified() || isOwn(ip)
		}
		return ip.Equal(own.IP) || ip.IsUnspecified() && own.IP.IsLoopback()
	})
}

func isOwn(ip net.IP) bool {
	addresses, _ := net.InterfaceAddrs()
	return slices.ContainsFunc(addresses, func(address net.Addr) bool {
		network, ok := address.(*net.IPNet)
		return ok && network.IP.Equal(ip)
	})
}
