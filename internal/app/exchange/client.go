package exchange

import (
	"bufio"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// Client sends each request over a connection of its own, and follows no redirect.
type Client struct {
	// Proxy is as in http.Transport, but is never asked about loopback. A request goes
	// through the proxy in a tunnel, which changes no byte.
	Proxy func(*http.Request) (*url.URL, error)
	// Glance, unless 0, is how many bytes of a reply are read. Its body may then be cut short.
	Glance int64

	trust *tls.Config // nil for the machine's own roots
}

// Do sends a request to the scheme, host and port of a URL. Its error is in sentences.
func (c Client) Do(ctx context.Context, to rawurl.URL, req *Request) (*Reply, error) {
	ctx, done := context.WithCancel(ctx) // which closes the connection
	defer done()
	fail := func(format string, args ...any) (*Reply, error) {
		if deadline, has := ctx.Deadline(); has && !time.Now().Before(deadline) {
			format, args = "No whole reply came from %s in time.", []any{to.Host}
		}
		return nil, &fault{http.StatusBadGateway, fmt.Sprintf(format, args...)}
	}
	conn, err := c.connect(ctx, to)
	if errors.As(err, new(tls.RecordHeaderError)) || errors.Is(err, io.EOF) {
		return fail("Cannot reach %s: it did not answer in TLS. If it speaks plain HTTP, use http://.", to.Host)
	} else if err != nil {
		return fail("Cannot reach %s: %s.", to.Host, err)
	}
	// A server may answer before it has read the body, and then stop reading.
	go func() { _, _ = conn.Write(req.Bytes()) }()
	in := bufio.NewReader(io.LimitReader(conn, cmp.Or(c.Glance, math.MaxInt64)))
	if _, err := in.Peek(1); err != nil {
		return fail("%s closed the connection with no reply.", to.Host)
	}
	reply, err := readReply(in, req.Method)
	if err != nil && (reply == nil || c.Glance == 0) {
		return fail("The reply from %s cannot be read. %s", to.Host, faultOf(err))
	}
	return reply, nil
}

// connect returns a connection that lasts until ctx ends.
func (c Client) connect(ctx context.Context, to rawurl.URL) (net.Conn, error) {
	proxy, err := c.proxyFor(to)
	if err != nil {
		return nil, err
	}
	var conn net.Conn
	if proxy == nil {
		conn, err = dial(ctx, to)
	} else if conn, err = c.tunnel(ctx, proxy, to); err != nil {
		err = fmt.Errorf("the proxy %s: %w", proxy.Host, err)
	}
	if err != nil {
		return nil, err
	}
	return c.secure(ctx, conn, to)
}

func (c Client) proxyFor(to rawurl.URL) (*url.URL, error) {
	name, port := Place(to)
	ip := net.ParseIP(name)
	if c.Proxy == nil || ip.IsLoopback() || ip.IsUnspecified() || strings.HasSuffix("."+strings.TrimSuffix(name, "."), ".localhost") {
		return nil, nil
	}
	return c.Proxy(&http.Request{URL: &url.URL{Scheme: strings.ToLower(to.Scheme), Host: net.JoinHostPort(name, port)}})
}

// Place returns the name and the port that a URL connects to, each spelt in one way.
func Place(u rawurl.URL) (name, port string) {
	name, port = u.HostPort()
	return rawurl.LowerASCII(strings.Trim(name, "[]")), cmp.Or(port, u.DefaultPort())
}

func dial(ctx context.Context, to rawurl.URL) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", net.JoinHostPort(Place(to)))
	if failed, ok := errors.AsType[*net.OpError](err); ok {
		return nil, failed.Err // without the address again
	} else if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	return conn, nil
}

// secure starts TLS if the URL calls for it. It offers no HTTP/2, which lowers the case of header names.
func (c Client) secure(ctx context.Context, conn net.Conn, to rawurl.URL) (net.Conn, error) {
	if !strings.EqualFold(to.Scheme, "https") {
		return conn, nil
	}
	config := cmp.Or(c.trust.Clone(), &tls.Config{})
	name, _ := Place(to)
	config.ServerName, config.NextProtos = cmp.Or(config.ServerName, name), []string{"http/1.1"}
	secured := tls.Client(conn, config)
	return secured, secured.HandshakeContext(ctx)
}

func (c Client) tunnel(ctx context.Context, proxy *url.URL, to rawurl.URL) (net.Conn, error) {
	if proxy.Scheme != "http" && proxy.Scheme != "https" {
		return nil, errors.New("only an http:// or https:// proxy can be used")
	}
	at := rawurl.URL{Scheme: proxy.Scheme, Host: proxy.Host}
	conn, err := dial(ctx, at)
	if err == nil {
		conn, err = c.secure(ctx, conn, at)
	}
	if err != nil {
		return nil, err
	}
	address := net.JoinHostPort(Place(to))
	ask := Request{http.MethodConnect, address, Message{Version: version, Headers: signing.Headers{{Name: "Host", Value: address}}}}
	if proxy.User != nil {
		password, _ := proxy.User.Password()
		ask.Headers = ask.Headers.With("Proxy-Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(proxy.User.Username()+":"+password)))
	}
	if _, err := conn.Write(ask.Bytes()); err != nil {
		return nil, err
	}
	// As after HEAD, no body is read. The far end says nothing until it is spoken to, so the buffer takes none of its bytes.
	switch reply, err := readReply(bufio.NewReader(conn), http.MethodHead); {
	case err != nil:
		return nil, errors.New("its reply cannot be read")
	case reply.Status/100 != 2:
		return nil, fmt.Errorf("it answered %d when asked for a tunnel", reply.Status)
	}
	return conn, nil
}
