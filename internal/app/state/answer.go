package state

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/signer"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
)

// Answer is that of explain as the page shows it, with excerpts in the place of all that may be large.
// In a browser, only the Worker makes one.
type Answer struct {
	explain.Answer
	// Name is the scheme's, and Rule the text of one that was worked out.
	Name, Rule string
	// Inputs are those with which the scheme verifies.
	Inputs []recipe.Input
	// Message is what was signed, and Tints say where its parts come from.
	Message signing.Step
	Tints   Tints
	// Differences set the steps of the first cause beside the right ones. OwnDigest means
	// that they are those of the user's own digest, and not of the request's signature.
	Differences []Difference
	OwnDigest   bool
	// Compared does so for the user's own string or, with ServersString, for the one that the server quotes.
	Compared      Difference
	ServersString bool
	// Read is the request, for its scheme's page, and Fixed the same with the fix applied. Either may be nil.
	Read, Fixed *Pasted
	Unsigned    bool // Read has no signature
	// GoodUntil is the end of the window of a request whose age was not checked, or zero.
	GoodUntil time.Time
	Report    Shared

	form *Form  // see Shareable
	mac  string // the signature, if it was reproduced and is no secret
}

// Asker is the side that the user is on. Until they choose, the broken example stands
// for a faulty signer under any scheme.
func (f *Form) Asker() diagnose.Side {
	if chosen := f.Views[SideView]; chosen != "" {
		return diagnose.Side(chosen)
	}
	if f.demo.broken && f.holdsDemo(f.demo) || !model.IsWebhook(f.Scheme.About) {
		return diagnose.Signer
	}
	return diagnose.Verifier
}

// Puzzling reports whether a verdict leaves something to explain. A request that was typed without a signature does not.
func (f *Form) Puzzling(v *signing.Verdict) bool {
	if f.Theirs.Size > 0 || f.Text[AskComputed]+f.Text[AskReply] != "" {
		return true
	}
	if v.Signature == signing.Missing {
		return f.arrived != nil
	}
	return !v.Valid || slices.ContainsFunc(v.Warnings, func(w signing.Warning) bool { return w.Refusal })
}

// withAsked completes a question from the controls that both kinds of page have.
func withAsked(q explain.Question, text map[string]string, theirs Body) explain.Question {
	q.Signature, q.Computed, q.Reply, q.TheirMessage = text["signature"], text[AskComputed], []byte(text[AskReply]), theirs.Bytes
	q.OtherSecrets = strings.FieldsFunc(text[AskOthers], func(c rune) bool { return c == '\n' })
	return q
}

// Explain says why the form's signature is refused. The question brings only what the engine supplies.
func (f *Form) Explain(now time.Time, q explain.Question) (*Answer, error) {
	req, err := f.Request()
	if err == nil {
		q.Now, _, err = f.Time(now)
	}
	if err != nil {
		return nil, err
	}
	q = withAsked(q, f.Text, f.Theirs)
	q.Request, q.Scheme, q.Inputs, q.Side = &req, f.Scheme, f.Inputs(), f.Asker()
	a, err := explain.Run(q)
	if err != nil {
		return nil, err
	}
	a.Request, a.Signature, a.Received = &req, q.Signature, q.Now
	shown := present(a, f.Scheme, q)
	shown.Read = nil // the page has it
	return shown, nil
}

func (in *Inquiry) question(q explain.Question) (_ explain.Question, err error) {
	q = withAsked(q, in.Text, in.Theirs)
	q.Inputs, q.Side = in.inputs(), diagnose.Side(in.Views[SideView])
	switch id := in.Text[AskScheme]; id {
	case "":
	case Custom:
		q.Scheme, err = recipe.Parse([]byte(in.Recipe))
	default:
		q.Scheme, err = builtin.Find(id)
	}
	return q, err
}

// Explain answers for the chosen request of the paste, which has been read.
func (in *Inquiry) Explain(evidence *explain.Evidence, q explain.Question) (*Answer, error) {
	q, err := in.question(q)
	if err != nil {
		return nil, err
	}
	a, err := evidence.Explain(q, in.Number)
	if err != nil {
		return nil, err
	}
	q.Text = in.Paste.Bytes
	shown := Present(a, q)
	for _, pasted := range []*Pasted{shown.Read, shown.Fixed} {
		if pasted != nil {
			pasted.Scheme, pasted.Rule, pasted.DemoKey = a.Scheme, shown.Rule, in.DemoKey()
		}
	}
	return shown, nil
}

// Present returns what is shown of the answer to a question about a paste.
func Present(a *explain.Answer, q explain.Question) *Answer {
	scheme := SchemeOf(a, q)
	shown := present(a, cmp.Or(scheme, unknownScheme()), q)
	if a.Steps == nil {
		if fault := BrokenCommand(q.Text); fault != nil {
			shown.Warnings = append(shown.Warnings, signing.Warning{Message: "The command cannot be read as a whole. " + fault.Error()})
		}
	}
	if scheme != nil && a.Scheme == "" {
		shown.Rule = RuleText(scheme)
	}
	return shown
}

// SchemeOf returns the scheme that an answer speaks of, or nil.
func SchemeOf(a *explain.Answer, q explain.Question) *recipe.Recipe {
	scheme := cmp.Or(q.Scheme, a.Recipe)
	if scheme == nil && a.Scheme != "" {
		scheme, _ = builtin.Find(a.Scheme)
	}
	return scheme
}

// Redactor returns that of a scheme, which may be nil.
func Redactor(scheme *recipe.Recipe, req signing.Request, inputs signing.Inputs) *recipe.Redactor {
	return cmp.Or(scheme, unknownScheme()).Redactor(req, inputs)
}

// unknownScheme stands in where there is none. It is enough to redact with.
func unknownScheme() *recipe.Recipe {
	return &recipe.Recipe{Inputs: []recipe.Input{{ID: recipe.SecretValue, Secret: true}, {ID: recipe.KeyIDValue, Label: "Key id"}}}
}

// exhibit is an answer with all that it was made from.
type exhibit struct {
	*explain.Answer
	scheme   *recipe.Recipe
	question explain.Question
	request  signing.Request
	// verdict is on the request as it is shown. It is empty if there can be none.
	verdict *signing.Verdict
}

func (e exhibit) verify(req signing.Request, inputs signing.Inputs, signature string) *signing.Verdict {
	v, err := e.scheme.Verify(req, inputs, signing.VerifyOptions{Now: cmp.Or(e.Received, time.Unix(1, 0)), Signature: signature, Progress: e.question.Progress})
	if err != nil {
		return &signing.Verdict{}
	}
	return v
}

// present returns what the page needs of an answer.
func present(a *explain.Answer, scheme *recipe.Recipe, q explain.Question) *Answer {
	e := exhibit{Answer: a, scheme: scheme, question: q, verdict: &signing.Verdict{}}
	shown := &Answer{Answer: *a, Name: scheme.Name, Inputs: scheme.VerifyInputs()}
	if a.Request != nil {
		e.request, e.verdict = *a.Request, e.verify(*a.Request, q.Inputs, a.Signature)
		shown.Read, shown.Fixed = e.pasted(e.request, q.Inputs, a.Signature), e.fix()
		shown.Unsigned = a.Signature == "" && !scheme.Signed(e.request)
	}
	if last := a.Steps.Get(recipe.SignatureStep); a.SecretRight && !last.Parts.Secret() && a.Steps.Get(recipe.MACStep).ID != "" &&
		!signer.IsBearerToken((*model.Recipe)(scheme)) {
		shown.mac = string(last.Bytes())
	}
	if a.Received.IsZero() && a.SecretRight {
		shown.GoodUntil = e.verdict.NotAfter
	}
	if a.Outcome != explain.Valid {
		shown.Report = e.report()
	}
	if len(a.Causes) > 0 && a.Causes[0].Steps != nil {
		theirs, right := a.Causes[0].Steps, e.verdict.Steps
		if shown.OwnDigest = a.Steps != nil && lastValue(theirs) != lastValue(a.Steps); shown.OwnDigest {
			right = a.Steps
		}
		shown.Differences = differences(theirs, right)
	}
	if a.Comparison != nil {
		c, steps := *a.Comparison, e.verdict.Steps
		if slices.ContainsFunc(a.Causes, func(c diagnose.Cause) bool { return c.Mistakes[0].ID == "string.server-differs" }) && len(q.TheirMessage) == 0 {
			shown.ServersString, steps = true, a.Steps
		}
		if right := steps.Get(c.Step); right.ID != "" {
			shown.Compared = differenceAt(right.Label, c.Theirs, right.Parts, c.Offset)
		}
		shown.Comparison, c.Theirs = &c, nil
	}
	if message := a.Steps.Get(recipe.MessageStep); message.Parts.Len() <= longestTinted {
		shown.Message, shown.Tints = message, TintsOf(scheme, a.Steps, e.request)
		if e.verdict.Steps != nil { // a mistake's steps do not all say where they come from
			shown.Tints = TintsOf(scheme, e.verdict.Steps, e.request)
		}
	}
	if len(a.Body) > MaxEditable {
		shown.Body = nil
	}
	// The page shows the verdict's own warnings beside their controls.
	shown.Warnings = slices.DeleteFunc(slices.Clone(a.Warnings), func(w signing.Warning) bool {
		return q.Request != nil && slices.Contains(e.verdict.Warnings, w)
	})
	shown.Request, shown.Recipe, shown.Steps, shown.Causes = nil, nil, nil, slices.Clone(a.Causes)
	for i := range shown.Causes {
		shown.Causes[i].Steps, shown.Causes[i].Body = nil, nil
	}
	return shown
}

func lastValue(steps signing.Steps) string { return string(steps.Get(recipe.SignatureStep).Bytes()) }

// pasted makes a request ready for a scheme's page. Where nothing says when it
// arrived, it is checked against its own time, as the answer left its age aside.
func (e exhibit) pasted(req signing.Request, inputs signing.Inputs, signature string) *Pasted {
	pasted := &Pasted{Request: req, Body: NewBody(req.Body, ""), Inputs: inputs, Signature: signature, Time: cmp.Or(e.Received, e.verdict.Time)}
	pasted.Request.Body = nil
	return pasted
}

// differences returns the first step in which two computations differ, and the message
// if that does too. The digests after those only follow from them.
func differences(theirs, right signing.Steps) (rows []Difference) {
	if right == nil {
		return nil
	}
	all := slices.Clone(right)
	for i, step := range theirs {
		if right.Get(step.ID).ID == "" {
			all = slices.Insert(all, min(i, len(all)), step)
		}
	}
	for _, step := range all {
		a, b := theirs.Get(step.ID).Parts, right.Get(step.ID).Parts
		if at := firstDifference(a, b); at >= 0 && (rows == nil || step.ID == recipe.MessageStep) {
			rows = append(rows, differenceAt(step.Label, a, b, at))
		}
	}
	return rows
}
