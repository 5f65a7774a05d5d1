package view

import (
	"bytes"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// Results returns the panels that show an outcome. It fills every one, so that
// nothing stale stays on screen.
func Results(f *state.Form, o state.Outcome) Screen {
	s := NewScreen()
	r := results{painter{s, f.Masked()}, f, o}
	req, _ := f.Request()
	var result g.Node
	switch {
	case o.Err != nil:
		if result, s.Announce = r.failure(), o.Err.Message; errorKind(o.Err) == "error" {
			s.Invalid = o.Err.Field
		}
	case o.Verdict != nil:
		result, s.Announce = r.verdict()
	default:
		result = r.signed()
	}
	tints := state.TintsOf(f.Scheme, o.Steps(), req)
	s.addTints(f, tints)
	s.set("result", result)
	s.set("choices", g.Iff(Tab(f) == stepsTab, r.choices))
	s.set("steps", g.Iff(Tab(f) == stepsTab, func() g.Node { return r.steps(&tints) }))
	s.set("send", g.Iff(Tab(f) == sendTab, r.send))
	// A receiver's code needs no secret and no request.
	if s.NoCode = o.Err != nil && f.Mode == state.Sign; s.NoCode {
		s.set("code", hint("The code appears once there is a result."))
	}
	if f.Mode == state.Sign && f.Scheme.Redirects {
		s.set("follow-up", g.Iff(o.FollowUp != nil, r.followUp))
	}
	for _, name := range f.Controls() {
		s.set("message-"+name, r.messages(name))
	}
	return s
}

// Pending returns the panels to show while the Worker computes.
func Pending(f *state.Form) Screen {
	return blank(f, "Working…", "A large body is hashed in the background.")
}

// Failure returns the panels for an error that is no field's fault.
func Failure(f *state.Form, err error) Screen { return blank(f, "Something went wrong", err.Error()) }

func blank(f *state.Form, title, text string) Screen {
	s := Results(f, state.Outcome{Err: &signing.Error{Message: text}})
	s.set("result", Div(Class("verdict waiting"), H2(g.Text(title)), P(g.Text(text))))
	return s
}

// results draws one outcome onto a screen.
type results struct {
	painter
	form    *state.Form
	outcome state.Outcome
}

// messages are what stands below a control.
func (r results) messages(control string) g.Node {
	var nodes g.Group
	for _, err := range []*signing.Error{r.outcome.Err, r.outcome.FollowUpErr} {
		if err != nil && err.Field == control {
			nodes = append(nodes, message(errorKind(err), err.Message))
		}
	}
	for _, w := range r.outcome.Warnings {
		if r.form.ControlFor(w.Field) == control && !r.inResult(w) {
			renew := "Take it off"
			if w.Field == recipe.TimeValue && r.form.TimeStays() {
				renew = "Set it to this time"
			}
			nodes = append(nodes, message("warning", w.Message, g.If(w.Code == state.Kept, action("renew", w.Field, g.Text(renew)))))
		}
	}
	if control == r.form.TimeControl() && nodes == nil {
		return g.If(r.timeReading() != "", P(Class("hint help"), g.Text(r.timeReading())))
	}
	return nodes
}

// errorKind tells a field that waits to be filled in from one that is wrong.
func errorKind(err *signing.Error) string {
	if err.Code == signing.ErrMissing && err.Field != "headers" {
		return "note"
	}
	return "error"
}

// inResult reports whether a warning belongs to the result rather than to a control.
func (r results) inResult(w signing.Warning) bool {
	return w.Refusal || w.Field == recipe.SignatureValue || !slices.Contains(r.form.Controls(), r.form.ControlFor(w.Field))
}

func (r results) warnings() g.Node {
	return g.Map(r.outcome.Warnings, func(w signing.Warning) g.Node { return g.If(r.inResult(w), message("warning", w.Message)) })
}

func (r results) timeReading() string {
	switch o := r.outcome; {
	case o.Time.IsZero():
		return ""
	case o.TimeRead == "":
		return "Follows the clock. Type a time to pin it."
	default:
		return "Read as " + o.TimeRead + ": " + wording.UTC(o.Time) + "."
	}
}

func (r results) failure() g.Node {
	err, title := r.outcome.Err, "No signature yet"
	if r.form.Mode == state.Verify {
		title = "No verdict yet"
	}
	return Div(Class("verdict waiting"), H2(g.Text(title)),
		P(g.Text(err.Message+" "), g.If(slices.Contains(r.form.Controls(), err.Field), action("focus", err.Field, g.Text("Go to the field")))))
}

func (r results) signed() g.Node {
	signed := r.outcome.Signed
	if signed.Signature == "" {
		return g.Group{H2(g.Text("Not signed")), r.toSend("result", signed.Request), r.warnings()}
	}
	last := signed.Steps.Get(recipe.SignatureStep)
	return g.Group{
		bar(H2(g.Text(last.Label)), r.copyButton("signature", "the signature", signed.Signature)),
		P(ID("signature"), Class("value signature"), r.text(r.guarded(last).Parts)),
		r.toSend("result", signed.Request), r.warnings(),
	}
}

// toSend shows what signing put into a request: headers, a URL or a body.
func (r results) toSend(id string, req signing.Request) g.Node {
	newBody := len(req.Body) <= longestShown && !bytes.Equal(req.Body, r.form.Body.Bytes)
	shown := r.shownWith(req, newBody)
	own := func(req signing.Request) string {
		return state.HeaderLines(slices.DeleteFunc(slices.Clone(req.Headers), func(h signing.Header) bool {
			return !slices.ContainsFunc(r.form.Scheme.Fields, func(f recipe.Field) bool {
				return f.In == recipe.InHeader && slices.ContainsFunc(append([]string{f.Name}, f.Aliases...), func(name string) bool { return strings.EqualFold(name, h.Name) })
			})
		}))
	}
	type piece struct{ what, title, text, shown string }
	var pieces []piece
	if typed, _, _ := (signing.Request{URL: r.form.Text["url"]}).Normalize(); req.URL != typed.URL {
		pieces = append(pieces, piece{"URL", "URL to send", req.URL, shown.URL})
	}
	if own(req) != "" {
		pieces = append(pieces, piece{"headers", "Headers to send", own(req), own(shown)})
	}
	if newBody {
		pieces = append(pieces, piece{"body", "Body to send", string(req.Body), string(shown.Body)})
	}
	whole := g.If(len(pieces) == 1, sendable) // several are copied in turn, and must stay of one request
	return g.Map(pieces, func(p piece) g.Node {
		return g.Group{bar(H3(g.Text(p.title)), r.copyButton(id+"-"+p.what, "the "+p.what, p.text, whole)), r.code(p.shown, whole)}
	})
}

func (r results) choices() g.Node {
	if len(r.outcome.Choices) == 0 {
		return nil
	}
	return Div(H3(g.Text("The same MAC in each encoding")), Table(Class("choices"),
		THead(Tr(Th(g.Text("Encoding")), Th(g.Text("Who accepts it")))),
		TBody(g.Map(r.outcome.Choices, func(c state.Choice) g.Node {
			return Tr(Td(Strong(g.Text(c.Label)), Div(Class("value"), g.Text(c.Signature))), Td(g.Text(c.Note)))
		})),
	))
}
