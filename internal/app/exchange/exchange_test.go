package exchange

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

func loopback(t *testing.T) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	return listener
}

// serve runs a server that answers with each request's own bytes, and returns its address and a function that stops it.
func serve(t *testing.T) (string, func()) {
	listener, done := loopback(t), make(chan struct{})
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer close(done)
		Server{
			Answer:  func(req *Request) (*Reply, func()) { return NewReply(http.StatusOK, string(req.Bytes())), func() {} },
			Refused: func(int, string) {},
		}.Serve(ctx, listener)
	}()
	t.Cleanup(func() { <-done })
	return listener.Addr().String(), cancel
}

func open(t *testing.T, addr, text string) (net.Conn, *bufio.Reader) {
	conn, err := net.Dial("tcp", addr)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	if _, err := io.WriteString(conn, text); err != nil {
		t.Fatal(err)
	}
	return conn, bufio.NewReader(conn)
}

func next(t *testing.T, in *bufio.Reader) (int, string) {
	t.Helper()
	resp, err := http.ReadResponse(in, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	body, _ := io.ReadAll(resp.Body)
	return resp.StatusCode, strings.TrimSuffix(string(body), "\n")
}

func TestRequestsAreWrittenAsTheyCame(t *testing.T) {
	addr, _ := serve(t)
	const plain = "post /a%2fb/../c d?x=%7e HTTP/1.1\r\nz-LAST:1 \r\nHOST: h\r\nFolded: a\r\n  b\r\nz-last: 2\r\nContent-Length: 3\r\n\r\n\x00\xff\n"
	const chunked = "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n"
	_, in := open(t, addr, plain+"\r\n"+chunked+"2;x=y\r\nab\r\n1\r\nc\r\n0\r\nSum: 1\r\n\r\n"+"HEAD / HTTP/1.0\r\n\r\n")
	for _, want := range []string{plain, chunked + "3\r\nabc\r\n0\r\nSum: 1\r\n\r\n"} {
		if _, got := next(t, in); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if rest, err := io.ReadAll(in); err != nil || !strings.HasSuffix(string(rest), "\r\n\r\n") || strings.Contains(string(rest), "HEAD") {
		t.Errorf("HEAD over HTTP/1.0 got %q, %v", rest, err)
	}
}

func TestFoldedValueIsOneHeader(t *testing.T) {
	headers, _, err := readFields(bufio.NewReader(strings.NewReader("a:  1 \r\n\t2\r\nB:\n\n")))
	if want := (signing.Headers{{Name: "a", Value: "1 2"}, {Name: "B"}}); err != nil || !slices.Equal(headers, want) {
		t.Errorf("got %q, %v", headers, err)
	}
}

func TestWhatCannotBeReadIsRefusedAtOnce(t *testing.T) {
	addr, _ := serve(t)
	const post = "POST / HTTP/1.1\r\n"
	long := strings.Repeat("a", signing.MaxValue)
	for _, c := range []struct {
		text   string
		status int
		says   string
	}{
		{"\x16\x03\x01", 400, "TLS"},
		{"\x00\x01", 400, "not HTTP"},
		{"hello there\n", 400, "not HTTP"},
		{"PRI * HTTP/2.0\r\n\r\n", 505, "HTTP/1.1"},
		{"GET /" + long + long, 414, "64 KiB"},
		{post + "A: " + long + long, 431, "64 KiB"},
		{post + strings.Repeat("A: b\r\n", signing.MaxHeaders+1), 431, "1,000"},
		{post + strings.Repeat("A: b\r\n", signing.MaxHeaders-1) + "B: " + long[1:] + "\r\n\r\n", 200, ""},
		{post + "Name : b\r\n", 400, "Name: value"},
		{post + fmt.Sprintf("Expect: 100-continue\r\nContent-Length: %d\r\n\r\n", signing.MaxBody+1), 413, "64 MiB"},
		{post + "Content-Length: 99999999999999999999999\r\n\r\n", 413, "64 MiB"},
		{post + "Content-Length: +1\r\n\r\n", 400, "clear length"},
		{post + "Content-Length: 1\r\nContent-Length: 2\r\n\r\n", 400, "clear length"},
		{post + "Content-Length: 1\r\nTransfer-Encoding: chunked\r\n\r\n", 400, "clear length"},
		{post + "Transfer-Encoding: chunked\r\n\r\nxyz\r\n", 400, "chunks"},
	} {
		conn, in := open(t, addr, c.text)
		if status, body := next(t, in); status != c.status || !strings.Contains(body, c.says) {
			t.Errorf("%.50q got %d %.80q, want %d %q", c.text, status, body, c.status, c.says)
		}
		conn.Close()
	}
}

func TestStoppingLetsARequestFinish(t *testing.T) {
	addr, stop := serve(t)
	_, idle := open(t, addr, "GET / HTTP/1.1\r\n\r\n")
	next(t, idle)
	conn, in := open(t, addr, "PUT / HTTP/1.1\r\nExpect: 100-Continue\r\nContent-Length: 2\r\n\r\n")
	if status, _ := next(t, in); status != http.StatusContinue {
		t.Fatalf("got %d before the body", status)
	}
	stop()
	if _, err := idle.ReadByte(); !errors.Is(err, io.EOF) {
		t.Errorf("the idle connection gave %v", err)
	}
	_, _ = io.WriteString(conn, "ok")
	if status, body := next(t, in); status != http.StatusOK || !strings.HasSuffix(body, "ok") {
		t.Errorf("got %d %q", status, body)
	}
}

func TestSlowSenderRunsOutOfTime(t *testing.T) {
	conn, _ := net.Pipe()
	err := within(t.Context(), conn, time.Millisecond, 0, func() error {
		_, err := conn.Read(make([]byte, 1))
		return err
	})
	if faultOf(err).status != http.StatusRequestTimeout {
		t.Errorf("got %v", err)
	}
}

func get(ctx context.Context, c Client, address string) (*Reply, error) {
	return c.Do(ctx, rawurl.Split(address), NewRequest(Framed(signing.Request{Method: "GET", URL: address})))
}

func TestReplies(t *testing.T) {
	for text, want := range map[string]string{
		"HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nabc": "200 ab",
		"HTTP/1.1 201\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\n\r\n":        "201 a",
		"HTTP/1.0 404 No\n\nto the end":                                                "404 to the end",
		"HTTP/1.1 304 Same\r\nContent-Length: 9\r\n\r\n":                               "304 ",
		"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nabc":                              "ended before",
		"HTTP/1.1 200 OK\r\nContent-Length: 67108865\r\n\r\n":                          "64 MiB",
		"SSH-2.0-x\r\n": "not HTTP",
		"":              "no reply",
	} {
		listener := loopback(t)
		go func() {
			conn, _ := listener.Accept()
			_, _ = http.ReadRequest(bufio.NewReader(conn))
			_, _ = io.WriteString(conn, text)
			conn.Close()
		}()
		reply, err := get(t.Context(), Client{}, "http://"+listener.Addr().String()+"/")
		if err == nil && fmt.Sprint(reply.Status, " ", string(reply.Body)) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %+v, %v, want %q", text, reply, err, want)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestBodyWithNoLengthIsBounded(t *testing.T) {
	_, err := readReply(bufio.NewReader(io.MultiReader(strings.NewReader("HTTP/1.1 200 OK\r\n\r\n"), endless{})), "GET")
	if faultOf(err) != errLargeBody {
		t.Errorf("got %v", err)
	}
}

func TestTLSAndProxy(t *testing.T) {
	site := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, r.Proto, " ", r.Host, r.Header.Get("Proxy-Authorization"))
	}))
	site.EnableHTTP2, site.TLS = true, &tls.Config{NextProtos: []string{"h2", "http/1.1"}}
	site.StartTLS()
	defer site.Close()
	asked := make(chan string, 3)
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if asked <- r.Method + " " + r.RequestURI; r.Header.Get("Proxy-Authorization") != "Basic dTpw" {
			w.WriteHeader(http.StatusProxyAuthRequired)
			return
		}
		near, _, _ := http.NewResponseController(w).Hijack()
		far, _ := net.Dial("tcp", site.Listener.Addr().String()) // whatever is asked for
		defer far.Close()
		defer near.Close()
		_, _ = io.WriteString(near, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(near, far) }()
		_, _ = io.Copy(far, near)
	}))
	defer proxy.Close()
	through := &url.URL{Scheme: "http", Host: proxy.Listener.Addr().String(), User: url.UserPassword("u", "p")}
	client := Client{Proxy: http.ProxyURL(through), trust: site.Client().Transport.(*http.Transport).TLSClientConfig.Clone()}

	if reply, err := get(t.Context(), client, site.URL+"/"); err != nil || !strings.HasPrefix(string(reply.Body), "HTTP/1.1 ") || len(asked) > 0 {
		t.Fatalf("loopback gave %+v, %v, and the proxy was asked %d times", reply, err, len(asked))
	}
	if _, err := get(t.Context(), Client{}, site.URL+"/"); err == nil || !strings.Contains(err.Error(), "certificate") {
		t.Errorf("an unknown certificate gave %v", err)
	}
	client.trust.ServerName = "example.com" // which the certificate is for
	if reply, err := get(t.Context(), client, "https://api.invalid:443/"); err != nil || string(reply.Body) != "HTTP/1.1 api.invalid" || <-asked != "CONNECT api.invalid:443" {
		t.Errorf("the tunnel gave %+v, %v", reply, err)
	}
	through.User = nil
	if _, err := get(t.Context(), client, "https://api.invalid/"); err == nil || !strings.Contains(err.Error(), "407") {
		t.Errorf("a proxy that refuses gave %v", err)
	}
	for _, host := range []string{"LocalHost:1", "app.localhost", "[::1]:1", "127.8.8.8"} {
		if proxy, _ := client.proxyFor(rawurl.URL{Scheme: "https", Host: host}); proxy != nil {
			t.Errorf("%s goes through the proxy", host)
		}
	}
}

func TestReaches(t *testing.T) {
	one, all := &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 80}, &net.TCPAddr{IP: net.IPv6unspecified, Port: 80}
	for host, want := range map[string][2]bool{
		"localhost": {true, true}, "127.0.0.1:080": {true, true}, "0.0.0.0": {true, true},
		"127.0.0.2": {false, true}, "127.0.0.1:81": {false, false},
	} {
		u := rawurl.URL{Scheme: "http", Host: host}
		if got := [2]bool{Reaches(t.Context(), u, one), Reaches(t.Context(), u, all)}; got != want {
			t.Errorf("%s: got %v, want %v", host, got, want)
		}
	}
}
