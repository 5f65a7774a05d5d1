package cli

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/app/exchange"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
)

type sendFlags struct {
	outgoingFlags
	timeout string
	include bool
}

func (a *app) sendCommand() *cobra.Command {
	var f sendFlags
	c := &cobra.Command{
		Use:   "send SCHEME [FILE | URL]",
		Short: "Sign a request, send it, and explain a refusal",
		Long: `Signs a request with a new time and nonce, and sends exactly those bytes. It
follows a redirect only within the host, and signs it again. The reply's body goes
to standard output and all else to standard error. The exit status is 0 for 2xx.`,
		Example: `  signwright send onshape https://cad.onshape.com/api/v6/documents --key-id ACCESS_KEY
  signwright send stripe http://localhost:8000/webhook --body event.json
  signwright send github delivery.har --url http://localhost:8000/hook`,
		Args: arguments,
		RunE: func(_ *cobra.Command, args []string) error { return a.send(args[0], args[1:], f) },
	}
	f.addTo(c)
	c.Flags().StringVar(&f.timeout, "timeout", "30s", "the longest `time` to wait for the last reply")
	c.Flags().BoolVar(&f.include, "include", false, "show the reply's headers too, on standard error")
	a.addKeyFlags(c)
	return c
}

// sending is a run of send.
type sending struct {
	*app
	flags  sendFlags
	scheme *recipe.Recipe
	inputs signing.Inputs
	// redirects are as --json lists them.
	redirects []any
}

func (a *app) send(name string, args []string, f sendFlags) error {
	timeout, err := parseTimeout(f.timeout)
	if err != nil {
		return err
	}
	s := &sending{app: a, flags: f, redirects: []any{}}
	if s.scheme, err = a.readNamedScheme(name); err != nil {
		return err
	} else if onlyComputes(s.scheme) {
		return signing.ErrInvalid.At("scheme", "%s does not say where in a request its signature goes. `signwright sign` prints the signature.", s.scheme.Name)
	}
	req, err := a.readOutgoing(s.scheme, args, f.outgoingFlags)
	if err != nil {
		return err
	}
	if s.inputs, err = a.readInputs(s.scheme, secretNeeded); err != nil {
		return err
	}
	if a.getenv("SIGNING_TIME")+a.getenv("SIGNING_NONCE") != "" {
		a.note("SIGNING_TIME and SIGNING_NONCE are not used: what is sent gets a new time and nonce.")
	}
	ctx, cancel := context.WithTimeout(a.ctx, timeout)
	defer cancel()
	last, err := s.follow(ctx, req)
	if err != nil {
		return err
	}
	return cmp.Or(s.report(last), noUnless(last.reply.Status/100 == 2))
}

// follow sends a request, and then each redirect that stays within its host.
func (s *sending) follow(ctx context.Context, req signing.Request) (trip, error) {
	const mostRedirects = 10
	inputs, noted := maps.Clone(s.inputs), map[string]bool{}
	for {
		t := trip{sent: s.Now()}
		signed, framed, err := signForWire(s.scheme, req, inputs, signing.SignOptions{Time: t.sent, Refresh: true})
		if err != nil {
			return t, err
		}
		m, from := s.maskOf(s.scheme, framed, s.inputs), rawurl.Split(framed.URL)
		if !isHTTP(from) {
			return t, signing.ErrInvalid.At("url", "Only an http:// or https:// URL can be sent to.")
		}
		for _, w := range signed.Warnings {
			if !noted[w.Message] {
				s.note(m.text(w.Message))
			}
			noted[w.Message] = true
		}
		s.noteTarget(framed)
		if t.reply, err = wireClient.Do(ctx, from, exchange.NewRequest(framed)); err != nil {
			return t, noReply(m.text(err.Error()))
		}
		t.request, t.answered = framed, s.Now()
		s.printHead(t.reply, m)
		location := t.reply.Headers.Get("Location")
		if location == "" || !slices.Contains([]int{301, 302, 303, 307, 308}, t.reply.Status) {
			return t, nil
		}
		req.URL = framed.URL
		next, err := redirected(req, t.reply.Status, location)
		var obstacle string
		switch to := rawurl.Split(next.URL); {
		case err != nil || !isHTTP(to) || to.User != "":
			next.URL, obstacle = location, "It is no URL that can be sent to."
		case !staysWithin(from, to):
			obstacle = s.elsewhere(from, to)
		case len(s.redirects) == mostRedirects:
			obstacle = "There have been " + strconv.Itoa(mostRedirects) + " redirects, which is the limit."
		}
		s.redirects = append(s.redirects, jsontree.NewObject("status", numberValue(t.reply.Status), "url", next.URL, "followed", obstacle == ""))
		if obstacle != "" {
			s.err.Line(terminal.Mixed.Text("Not followed: "), terminal.Plain.Text(m.text(next.URL)))
			s.err.Say(terminal.Pad(0), terminal.Plain.Text(obstacle))
			return t, nil
		}
		s.err.Line(terminal.Faint.Text("Signed again for " + next.Method + " " + m.text(next.URL)))
		req = next
		delete(inputs, recipe.NonceValue)
	}
}

func (s *sending) printHead(reply *exchange.Reply, m mask) {
	style := map[int]terminal.Style{2: terminal.Good, 3: terminal.Mixed, 4: terminal.Bad, 5: terminal.Bad}[reply.Status/100]
	s.err.Line(style.Text(m.text(reply.StatusLine)))
	if s.flags.include {
		for _, h := range reply.Headers {
			s.err.Line(terminal.Faint.Text(m.text(h.Name)+": "), terminal.Plain.Text(m.text(h.Value)))
		}
		s.err.Line()
	}
}

// report prints the last reply, and explains it if it is a refusal.
func (s *sending) report(t trip) error {
	m := s.maskOf(s.scheme, t.request, s.inputs)
	body := s.shownBody(t.reply, m)
	if !s.json && len(body) > 0 {
		if err := s.out.Document(body); err != nil {
			return err
		}
	}
	answer, q, err := s.explainRefusal(t)
	if err != nil {
		return err
	}
	if s.json {
		return s.printJSON(s.result(t, body, answer), m)
	}
	if answer != nil {
		aside := *s.app
		aside.out = s.err
		s.err.Line()
		aside.drawAnswer(answer, q, answerOptions{})
	}
	return nil
}

// shownBody is the body as it came, unless it holds a secret or a person has to read it.
func (s *sending) shownBody(reply *exchange.Reply, m mask) []byte {
	plain := string(reply.Unpacked())
	masked := m.text(plain)
	switch {
	case masked != plain:
		s.note("The reply holds a secret, which is masked as " + recipe.Redacted + ". --show-secrets prints it as it came.")
	case s.json || !s.out.IsTerminal():
		if plain != string(reply.Body) {
			s.note("The body is compressed, as the request's Accept-Encoding allows. -H Accept-Encoding: takes that out.")
		}
		return reply.Body
	}
	return []byte(masked)
}

func (s *sending) result(t trip, body []byte, answer *explain.Answer) any {
	var explanation any
	if answer != nil {
		explanation = api.AnswerValue(answer)
	}
	headers := jsontree.List(t.reply.Headers, func(h signing.Header) any { return []any{h.Name, h.Value} })
	return jsontree.NewObject(
		"request", api.RequestValue(t.request), "response", jsontree.NewObject("status", numberValue(t.reply.Status), "headers", headers, "body", body),
		"redirects", s.redirects, "explanation", explanation,
	)
}
