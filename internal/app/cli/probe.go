package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/app/exchange"
	"github.com/signwright/signwright/internal/app/probe"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

type probeFlags struct {
	body, method, publicURL, timeout string
	headers                          []string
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
	c.Flags().StringVar(&f.timeout, "timeout", "10s", "the longest `time` to wait for each reply")
	a.addKeyFlags(c)
	return c
}

func (a *app) probe(scheme, target string, f probeFlags) error {
	timeout, err := parseTimeout(f.timeout)
	if err != nil {
		return err
	}
	test, err := a.readTest(scheme, target, f)
	if err != nil {
		return err
	}
	test.Hide = func(req signing.Request, text string) string {
		return a.maskOf(test.Scheme, req, test.Inputs).text(text)
	}
	test.Send = func(req signing.Request) (probe.Reply, error) {
		reply, err := deliver(a.ctx, req, timeout)
		if err != nil {
			err = noReply(test.Hide(req, err.Error()))
		}
		return reply, err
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
	if test.Scheme, err = a.readScheme(scheme); err != nil {
		return test, err
	}
	for _, line := range f.headers {
		header, err := parseHeader(line)
		if err != nil {
			return test, err
		}
		test.Headers = append(test.Headers, header)
	}
	if f.body != "" {
		if test.Body, err = a.readPaste(f.body); err != nil {
			return test, err
		}
	}
	test.Inputs, err = a.readInputs(test.Scheme, secretNeeded)
	return test, err
}

// deliver needs only the start of a reply, as its status is the answer.
func deliver(ctx context.Context, req signing.Request, timeout time.Duration) (probe.Reply, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	client, to := wireClient, rawurl.Split(req.URL)
	client.Glance = 64 << 10
	if to.User != "" && !req.Headers.Has("Authorization") { // as senders do with such a URL
		req.Headers = req.Headers.With("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(rawurl.Unescape(to.User))))
	}
	to.Path = cmp.Or(to.Path, "/")
	req.URL = to.String()
	reply, err := client.Do(ctx, to, exchange.NewRequest(exchange.Framed(req)))
	if err != nil {
		return probe.Reply{}, err
	}
	return probe.Reply{Status: reply.Status, Location: reply.Headers.Get("Location"), Text: string(reply.Unpacked())}, nil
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
	id := d.ID
	if strings.Contains(id, "=") { // its description says which
		id = "other-choice"
	}
	a.out.Line(outcomeWords[d.Outcome], terminal.Plain.Text(fmt.Sprintf("  %s  %-12s  ", status, id)), terminal.Faint.Text(d.Description))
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
		a.out.Line(terminal.Good.Text("Passed"), terminal.Plain.Text(": these "+strconv.Itoa(len(report.Deliveries))+" deliveries showed no flaw in its check."))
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
				status = numberValue(d.Status)
			}
			if d.Outcome != probe.Unproved {
				passed = d.Outcome == probe.Passed
			}
			return jsontree.NewObject("id", d.ID, "description", d.Description, "want", want, "status", status, "passed", passed)
		}),
		"findings", jsontree.List(report.Findings, func(f probe.Finding) any {
			return jsontree.NewObject("code", f.Code, "message", f.Message, "fix", f.Fix)
		}),
		"notes", api.Texts(report.Notes))
}
