package cli

import (
	"cmp"
	"context"
	"net"
	"net/http"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/exchange"
	"github.com/signwright/signwright/internal/app/server"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

type listenFlags struct{ addr, scheme, forward, publicURL, save, timeout string }

func (a *app) listenCommand() *cobra.Command {
	var f listenFlags
	c := &cobra.Command{
		Use:   "listen",
		Short: "Explain each request that arrives",
		Long: `Captures the exact bytes of each request, before any framework touches them, and
says whether its signature is right and, if not, why. It answers 200 or 401, and
tells the sender no more. With --forward your app answers instead, and it says
when your app's verdict differs. Ctrl-C ends it.`,
		Example: `  signwright listen
  signwright listen --forward http://localhost:8000
  signwright listen --addr 9000 --scheme twilio --public-url https://example.ngrok.app --save captured`,
		Args: arguments,
		RunE: func(*cobra.Command, []string) error { return a.listen(f) },
	}
	c.Flags().StringVar(&f.addr, "addr", "127.0.0.1:8081", "`host:port` to listen on; a port alone is on 127.0.0.1, and port 0 picks a free one")
	c.Flags().StringVar(&f.forward, "forward", "", "pass each request on, unchanged, to your app at this `URL`")
	c.Flags().StringVar(&f.timeout, "timeout", "1m", "the longest `time` to wait for your app")
	c.Flags().StringVar(&f.publicURL, "public-url", "", "the `URL` that senders use, behind a tunnel (default: by X-Forwarded-Proto and X-Forwarded-Host)")
	c.Flags().StringVar(&f.save, "save", "", "write each request as a HAR file in this `folder`")
	addSchemeFlag(c, &f.scheme)
	a.addKeyFlags(c)
	return c
}

// listening is a run of listen.
type listening struct {
	*app
	scheme          *recipe.Recipe // nil if it is worked out for each request
	inputs          signing.Inputs
	own             string // the listener's host and port
	forward, public rawurl.URL
	timeout         time.Duration
	folder          string

	// waiting are the requests that have been answered, and are yet to be explained.
	waiting      chan *arrival
	waitingBytes atomic.Int64
	printing     sync.Mutex
}

const mostWaiting, mostWaitingBytes = 100, 2 * signing.MaxBody

func (a *app) listen(f listenFlags) (err error) {
	l := &listening{app: a, folder: f.save, waiting: make(chan *arrival, mostWaiting)}
	if l.scheme, err = a.readScheme(f.scheme); err != nil {
		return err
	}
	if l.timeout, err = parseTimeout(f.timeout); err != nil {
		return err
	}
	if l.forward, err = baseURL("forward", f.forward, "http"); err != nil {
		return err
	}
	if l.public, err = baseURL("public-url", f.publicURL, "https"); err != nil {
		return err
	}
	addr, err := onLoopbackUnlessNamed(f.addr)
	if err != nil {
		return err
	}
	listener, err := listenOn(addr)
	if err != nil {
		return err
	}
	defer listener.Close()
	if f.forward != "" && exchange.Reaches(a.ctx, l.forward, listener.Addr()) {
		return signing.ErrInvalid.At("forward", "--forward names this listener itself. Give your app's address, or listen on another with --addr.")
	}
	if l.inputs, err = a.readInputs(l.scheme, secretOptional); err != nil {
		return err
	}
	if f.save != "" {
		if err := os.MkdirAll(f.save, 0o700); err != nil {
			return signing.ErrInvalid.At("save", "Cannot make the folder for --save: %s.", err)
		}
	}
	l.greet(listener.Addr())
	l.serve(listener)
	return nil
}

func onLoopbackUnlessNamed(addr string) (string, error) {
	if !strings.Contains(addr, ":") {
		addr = ":" + addr
	}
	host, port, err := net.SplitHostPort(addr)
	if _, notPort := strconv.ParseUint(port, 10, 16); err != nil || notPort != nil {
		return "", signing.ErrInvalid.At("addr", "--addr is a port, or a host and a port, such as 9000 or 127.0.0.1:9000.")
	}
	return net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port), nil
}

// baseURL reads a flag's origin, which may have a path. A port alone is this machine's. For "" it returns the zero URL.
func baseURL(flag, text, usualScheme string) (rawurl.URL, error) {
	if text == "" {
		return rawurl.URL{}, nil
	}
	if port := strings.TrimPrefix(text, ":"); strings.Trim(port, "0123456789") == "" {
		text = "localhost:" + port
	}
	if !strings.Contains(text, "://") {
		text = usualScheme + "://" + text
	}
	req, _, err := signing.Request{URL: text}.Normalize()
	u := rawurl.Split(req.URL)
	if err != nil || !isHTTP(u) || u.User != "" || u.HasQuery || strings.Contains(u.Path, " ") {
		return u, signing.ErrInvalid.At(flag, "--%s is an http:// or https:// URL with no user name and no query, such as %s://example.com.", flag, usualScheme)
	}
	if u.Path == "/" {
		u.Path = ""
	}
	return u, nil
}

func (l *listening) hasSecret() bool { return strings.TrimSpace(l.inputs[recipe.SecretValue]) != "" }

func (l *listening) forwards() bool { return l.forward.Host != "" }

func (l *listening) greet(addr net.Addr) {
	url, w := server.URL(addr), l.prose()
	l.own = rawurl.Split(url).Host
	w.Line(terminal.Plain.Text("Listening at "), terminal.Strong.Text(url))
	if l.forwards() && l.forward.Path == "" {
		w.Line(terminal.Plain.Text("Forwarding to " + l.forward.String() + " with each request's own path"))
	} else if l.forwards() {
		w.Line(terminal.Plain.Text("Forwarding to " + l.maskOf(l.scheme, signing.Request{}, l.inputs).text(l.forward.String())))
	}
	if tcp, ok := addr.(*net.TCPAddr); ok && !tcp.IP.IsLoopback() {
		l.note("This address is not loopback, so other machines can send to it.")
	}
	if !l.hasSecret() {
		l.note("With no secret, no signature can be checked. " + secretSources)
	}
}

// serve answers each request at once, and explains one after another beside that.
func (l *listening) serve(listener net.Listener) {
	const lastCall = 5 * time.Second // for the searches that are left at Ctrl-C
	searching, stop := context.WithCancel(context.WithoutCancel(l.ctx))
	defer stop()
	var explaining sync.WaitGroup
	explaining.Go(func() {
		for r := range l.waiting {
			l.explainArrival(searching, r)
			l.print(r)
			l.waitingBytes.Add(-r.size())
		}
	})
	exchange.Server{Answer: l.answer, Refused: l.printRefused}.Serve(l.ctx, listener)
	close(l.waiting)
	defer time.AfterFunc(lastCall, stop).Stop()
	explaining.Wait()
}

// answer replies with fixed text, or with the app's reply. Nothing that was computed from the secret is in it.
func (l *listening) answer(raw *exchange.Request) (*exchange.Reply, func()) {
	r := l.receive(raw)
	switch {
	case l.forwards():
		l.passOn(r, *raw)
	case !l.hasSecret():
		r.reply = exchange.NewReply(http.StatusOK, "Received.")
	case r.standing == signatureRight:
		r.reply = exchange.NewReply(http.StatusOK, "Accepted.")
	default:
		r.reply = exchange.NewReply(http.StatusUnauthorized, "Refused.")
	}
	return r.reply, func() {
		l.save(r)
		l.enqueue(r)
	}
}

func (l *listening) passOn(r *arrival, raw exchange.Request) {
	if l.forward.Path != "" {
		_, query, hasQuery := strings.Cut(raw.Target, "?")
		raw.Target = rawurl.URL{Path: l.forward.Path, Query: query, HasQuery: hasQuery}.Target()
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(l.ctx), l.timeout)
	defer cancel()
	reply, err := wireClient.Do(ctx, l.forward, &raw)
	if r.answered, r.fromApp = l.Now(), err == nil; err != nil {
		reply, r.notes = exchange.NewReply(http.StatusBadGateway, "The app cannot be reached."), append(r.notes, err.Error())
	}
	r.reply = reply
}

// enqueue never waits for a search. A request for which there is no room gets only its line.
func (l *listening) enqueue(r *arrival) {
	if waiting := l.waitingBytes.Add(r.size()); waiting <= mostWaitingBytes || waiting == r.size() {
		select {
		case l.waiting <- r:
			return
		default:
		}
	}
	l.waitingBytes.Add(-r.size())
	r.unexplained = signing.ErrTooLarge.At("", "Too many requests are waiting, so this one is not explained.")
	l.print(r)
}
