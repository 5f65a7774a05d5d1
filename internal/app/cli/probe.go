package cli

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/probe"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
)

type probeFlags struct {
	body, method, publicURL string
	headers                 []string
	timeout                 time.Duration
}

func (a *app) testCommand() *cobra.Command {
	var f probeFlags
	c := &cobra.Command{
		Use:   "test SCHEME URL",
		Short: "Try your own receiver with right and wrong deliveries",
		Long: `Sends a handful of deliveries to the one URL: valid, with unusual JSON spacing,
with non-ASCII text, tampered, unsigned, under a wrong key, with half a
signature, and stale. A 2xx reply counts as accepted, and any other as refused.
It then says what the replies prove, and how to fix each flaw.

Accepted deliveries reach your handler, so aim at a development copy.`,
		Example: `  signwright test stripe localhost:3000/webhook
  signwright test github localhost:3000 --body a.json -H 'X-GitHub-Event: push'
  signwright test twilio localhost:5000/sms --public-url https://example.com/sms`,
		Args: arguments, ValidArgsFunction: completeScheme,
		RunE: func(_ *cobra.Command, args []string) error { return a.probe(args[0], args[1], f) },
	}
	c.Flags().StringVar(&f.body, "body", "", "`file` with the exact body to send (default: the scheme's example)")
	c.Flags().StringArrayVarP(&f.headers, "header", "H", nil, "a header to add or replace, as `'Name: value'`")
	c.Flags().StringVarP(&f.method, "method", "X", "", "the `method` (default: the example's)")
	c.Flags().StringVar(&f.publicURL, "public-url", "", "the `URL` to sign, if the receiver believes that it is behind a proxy")
	c.Flags().DurationVar(&f.timeout, "timeout", 10*time.Second, "how long to wait for each reply")
	a.addKeyFlags(c)
	return c
}

func (a *app) probe(scheme, target string, f probeFlags) error {
	test, err := a.readTest(scheme, target, f)
	if err != nil {
		return err
	}
	test.Send = func(req signing.Request) (probe.Reply, error) {
		hide := a.maskOf(test.Scheme, req, test.Inputs).text // a server may echo a secret
		reply, err := deliver(a.ctx, req, f.timeout)
		if err != nil {
			return reply, failure{errors.New(hide(whyNoReply(err, f.timeout)))}
		}
		reply.Location, reply.Text = hide(reply.Location), hide(reply.Text)
		return reply, nil
	}
	if !a.json {
		test.Answered = a.drawDelivery
	}
	report, err := probe.Run(test)
	if err = cmp.Or(a.ctx.Err(), withRemedy(test.Scheme, err)); err != nil {
		return err
	}
	if a.json {
		err = a.printJSON(reportValue(test.Scheme.ID, report), mask{})
	} else {
		a.drawReport(report)
	}
	return cmp.Or(err, noUnless(report.Passed()))
}

func (a *app) readTest(scheme, target string, f probeFlags) (test probe.Test, err error) {
	test = probe.Test{URL: target, PublicURL: f.publicURL, Method: f.method, Now: a.Now, Random: rand.Reader}
	switch {
	case scheme == "":
		return test, signing.ErrMissing.At("scheme", "Give a scheme. `signwright schemes` lists them.")
	case f.timeout <= 0:
		return test, signing.ErrInvalid.At("timeout", "--timeout must be more than 0, such as 30s.")
	}
	if test.Scheme, err = a.readScheme(scheme); err != nil {
		return test, err
	}
	for _, line := range f.headers {
		name, value, ok := strings.Cut(line, ":")
		if !ok {
			return test, signing.ErrInvalid.At("headers", "Write -H as 'Name: value'.")
		}
		test.Headers = append(test.Headers, signing.Header{Name: strings.TrimSpace(name), Value: strings.TrimSpace(value)})
	}
	if f.body != "" {
		if test.Body, err = a.readPaste(f.body); err != nil {
			return test, err
		}
	}
	test.Inputs, err = a.readInputs(test.Scheme, secretNeeded)
	return test, err
}

// deliver sends one request on a connection of its own, and follows no redirect.
func deliver(ctx context.Context, req signing.Request, timeout time.Duration) (probe.Reply, error) {
	const longestReply = 64 << 10
	out, err := http.NewRequestWithContext(ctx, req.Method, req.URL, bytes.NewReader(req.Body))
	if err != nil {
		return probe.Reply{}, err
	}
	for _, h := range req.Headers {
		switch name := http.CanonicalHeaderKey(h.Name); name {
		case "Host":
			out.Host = h.Value
		case "User-Agent", "Content-Length", "Transfer-Encoding", "Authorization": // net/http looks for these as it spells them
			out.Header.Add(name, h.Value)
		default:
			out.Header[h.Name] = append(out.Header[h.Name], h.Value)
		}
	}
	transport := &http.Transport{DisableKeepAlives: true, DisableCompression: true, MaxResponseHeaderBytes: longestReply}
	if !isThisMachine(out.URL.Hostname()) {
		transport.Proxy = http.ProxyFromEnvironment
	}
	if user := out.URL.User; user != nil && !req.Headers.Has("Authorization") {
		password, _ := user.Password()
		out.SetBasicAuth(user.Username(), password)
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	reply, err := transport.RoundTrip(out.WithContext(ctx)) // unlike a client, it leaves a redirect alone
	if err != nil {
		return probe.Reply{}, err
	}
	defer reply.Body.Close()
	text, _ := io.ReadAll(io.LimitReader(reply.Body, longestReply)) // the status is the answer, even if the rest breaks off
	return probe.Reply{Status: reply.StatusCode, Location: reply.Header.Get("Location"), Text: string(text)}, nil
}

func isThisMachine(host string) bool {
	ip := net.ParseIP(host)
	return ip.IsLoopback() || ip.IsUnspecified() || strings.HasSuffix("."+strings.TrimSuffix(strings.ToLower(host), "."), ".localhost")
}

func whyNoReply(err error, timeout time.Duration) string {
	fault, isNetwork := errors.AsType[*net.OpError](err)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return "No reply came within " + timeout.String() + ". --timeout gives it longer."
	case isNetwork && fault.Op == "dial":
		return "Cannot reach the receiver (" + err.Error() + "). Check that it is running, and the URL's host and port."
	case errors.Is(err, io.EOF):
		return "The connection was closed without a reply."
	}
	return "The request failed (" + err.Error() + ")."
}

var outcomeWords = map[probe.Outcome]terminal.Span{
	probe.Passed: terminal.Good.Text("pass"), probe.Failed: terminal.Bad.Text("FAIL"), probe.Unproved: terminal.Mixed.Text("?   "),
}

func (a *app) drawDelivery(d probe.Delivery) {
	if a.ctx.Err() != nil { // Ctrl-C is no fault of the receiver
		return
	}
	status := "---"
	if d.Status != 0 {
		status = strconv.Itoa(d.Status)
	}
	a.out.Line(outcomeWords[d.Outcome], terminal.Plain.Text(fmt.Sprintf("  %s  %-12s  ", status, d.ID)), terminal.Faint.Text(d.Description))
}

func (a *app) drawReport(report *probe.Report) {
	for _, f := range report.Findings {
		a.out.Line()
		a.out.Say(terminal.Pad(0), terminal.Strong.Text(f.Message))
		a.out.Say(terminal.Strong.Text("Fix: "), terminal.Plain.Text(f.Fix))
	}
	painter{Writer: a.out}.list("Notes", report.Notes)
	a.out.Line()
	switch n := len(report.Findings); n {
	case 0:
		a.out.Line(terminal.Good.Text("Passed"), terminal.Plain.Text(": these "+strconv.Itoa(len(report.Deliveries))+" deliveries showed no flaw."))
	case 1:
		a.out.Line(terminal.Bad.Text("Failed"), terminal.Plain.Text(": 1 finding."))
	default:
		a.out.Line(terminal.Bad.Text("Failed"), terminal.Plain.Text(": "+strconv.Itoa(n)+" findings."))
	}
}

// reportValue has null for the status of a delivery that got no reply, and for whether one passed if its reply proves nothing.
func reportValue(scheme string, report *probe.Report) any {
	return jsontree.NewObject("passed", report.Passed(), "scheme", scheme,
		"deliveries", jsontree.List(report.Deliveries, func(d probe.Delivery) any {
			var status, passed any
			want := "refused"
			if d.Good {
				want = "accepted"
			}
			if d.Status != 0 {
				status = jsontree.Number(strconv.Itoa(d.Status))
			}
			if d.Outcome != probe.Unproved {
				passed = d.Outcome == probe.Passed
			}
			return jsontree.NewObject("id", d.ID, "description", d.Description, "want", want, "status", status, "passed", passed)
		}),
		"findings", jsontree.List(report.Findings, func(f probe.Finding) any {
			return jsontree.NewObject("code", f.Code, "message", f.Message, "fix", f.Fix)
		}),
		"notes", jsontree.List(report.Notes, func(note string) any { return note }))
}
