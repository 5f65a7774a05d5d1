// Package signer signs and verifies requests by running a recipe's program. The steps
// that a result shows are the steps that were computed: there is no second path.
package signer

import (
	"slices"
	"strings"
	"sync"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/internal/lang/redact"
	"github.com/signwright/signwright/internal/lang/secrecy"
	"github.com/signwright/signwright/internal/lang/version1"
	"github.com/signwright/signwright/signing"
)

// Scheme is a recipe that is ready to run.
type Scheme struct {
	*model.Recipe
	Fields []fields.Field
	// Sealed is secrecy.Sealed, which takes a walk through the recipe.
	Sealed   func() bool
	signsURL func() bool
	program  *program.Program
	broken   error // see model.Recipe.Whole
	digester op.Digester
}

// New returns the scheme of a recipe of any version, for one use: it compiles each part when that is needed.
func New(r *model.Recipe) *Scheme {
	r = version1.Upgrade(r)
	return &Scheme{
		Recipe: r, Fields: fields.Of(r), program: program.New(r), broken: r.Whole(),
		Sealed:   sync.OnceValue(func() bool { return secrecy.Sealed(r) }),
		signsURL: sync.OnceValue(func() bool { return Signs(r, "url") }),
	}
}

// Using returns the scheme with a digester, which may be nil, for its large messages.
func (r *Scheme) Using(digester op.Digester) *Scheme {
	using := *r
	using.digester = digester
	return &using
}

// Signed reports whether a request carries a signature of this scheme.
func (r *Scheme) Signed(req signing.Request) bool {
	return len(fields.Read(req, r.Fields).Signatures) > 0
}

// Unsigned returns the request without the fields that hold the scheme's values.
func (r *Scheme) Unsigned(req signing.Request) signing.Request {
	strip := func(req signing.Request) (signing.Request, error) {
		for _, f := range r.Fields {
			if len(f.Template().IDs()) > 0 || r.OneForm {
				req = f.Remove(req)
			}
		}
		return req, nil
	}
	if stripped, err := r.changeEach(req, strip); err == nil {
		return stripped
	}
	req, _ = strip(req)
	return req
}

// Signs reports whether a part of the request can change a recipe's signature, perhaps through a derived value.
func Signs(r *model.Recipe, field string) bool {
	return r.Uses(readsField(field)) || slices.ContainsFunc(r.Derived, func(d model.Step) bool { return model.Contains(d.Value, readsField(field)) })
}

func readsField(field string) func(*model.Expr) bool {
	return func(x *model.Expr) bool { return version1.Operation(x.Op).Reads(field) }
}

// Redactor returns a redactor for the secret inputs and those that the request carries.
func (r *Scheme) Redactor(req signing.Request, inputs signing.Inputs) *redact.Redactor {
	return r.redactor(req, fields.Read(req, r.Fields), inputs)
}

func (r *Scheme) redactor(req signing.Request, c fields.Carried, inputs signing.Inputs) *redact.Redactor {
	public := func() bool { return r.Sealed() && !IsBearerToken(r.Recipe) }
	return redact.New(r.Recipe, r.Fields, req, c, inputs, public, func() (*signing.Verdict, error) { return r.Verify(req, inputs, signing.VerifyOptions{}) })
}

// IsBearerToken reports whether a signature authorizes any request, for as long as its signer chose. It is then as good as a key.
func IsBearerToken(r *model.Recipe) bool {
	return r.Clock != nil && r.Clock.Lifetime != nil && !Signs(r, "method") && !Signs(r, "url") && !Signs(r, "body") &&
		slices.ContainsFunc(r.Fields, func(f model.Field) bool {
			return f.Holds(model.SignatureValue) && strings.EqualFold(f.Name, "Authorization")
		})
}

// evaluation is a run of the program for one request and one set of values, and what it has found.
type evaluation struct {
	*program.Run
	scheme   *Scheme
	warnings []signing.Warning
	broken   []signing.Warning // those of the warnings that fail a right signature
	active   []fields.Field    // see applying
	applies  []bool
	// carried is what Request has in all the fields, once readSigned has read it or place has written it.
	carried fields.Carried
}

func (r *Scheme) evaluate(req signing.Request, values map[string]string, progress signing.Progress) *evaluation {
	e := &evaluation{Run: r.program.Start(req, values), scheme: r}
	e.Progress, e.Digester, e.Warn = progress, r.digester, e.warn
	return e
}

// fork returns an evaluation with other values, which shares the work that those do not change.
func (e *evaluation) fork(values map[string]string) *evaluation {
	other := &evaluation{scheme: e.scheme}
	other.Run = e.Fork(values, other.warn)
	return other
}

// holds reports whether a condition is true. One that cannot be computed is not.
func (e *evaluation) holds(condition *model.Expr) bool {
	value, err := e.Eval(condition)
	return err == nil && op.True(value)
}

// text returns a value as text, or "" if it cannot be computed.
func (e *evaluation) text(x *model.Expr) string {
	if x == nil {
		return ""
	}
	value, _ := e.Eval(x)
	return string(value.Bytes())
}

// setting returns an operation's hash or encoding, which an input may choose.
func (e *evaluation) setting(x *model.Expr) string {
	if id, ok := op.ChosenBy(x.Op, x.Param); ok {
		return e.Values[id]
	}
	return x.Param
}

// warn adds a warning once, however often its cause is computed.
func (e *evaluation) warn(w signing.Warning) {
	if !slices.Contains(e.warnings, w) {
		e.warnings = append(e.warnings, w)
	}
}

// hasForms reports whether some field has a condition.
func (r *Scheme) hasForms() bool {
	return slices.ContainsFunc(r.Fields, func(f fields.Field) bool { return f.When != nil })
}

// applying returns the fields whose conditions hold. They seldom change, so it gives the last list again where it can.
func (e *evaluation) applying() []fields.Field {
	all, changed := e.scheme.Fields, e.applies == nil
	if changed && !e.scheme.hasForms() {
		return slices.Clip(all)
	}
	if changed {
		e.applies = make([]bool, len(all))
	}
	for i := range all {
		if holds := all[i].When == nil || e.holds(all[i].When); holds != e.applies[i] {
			e.applies[i], changed = holds, true
		}
	}
	if changed {
		e.active = nil
		for i := range all {
			if e.applies[i] {
				e.active = append(e.active, all[i])
			}
		}
	}
	return slices.Clip(e.active)
}

// secretPrefix opens the secrets of Stripe, Svix and many other senders. Alone,
// it is what an unset variable leaves of one.
const secretPrefix = "whsec_"

// signature computes the signature and returns the steps that led to it, with no secret marked inside their parts yet.
func (e *evaluation) signature() (string, signing.Steps, error) {
	secret := e.Values[model.SecretValue]
	if rest, prefixed := strings.CutPrefix(strings.TrimSpace(secret), secretPrefix); program.Blank([]byte(secret)) || prefixed && program.Blank([]byte(rest)) {
		return "", nil, program.BlankKey(e.Recipe)
	}
	signature, err := e.Eval(program.Signature)
	if err != nil {
		return "", nil, err
	}
	if key, computed := e.Computed(model.KeyStep); computed && program.Blank(key.Bytes()) {
		return "", nil, program.BlankKey(e.Recipe)
	}
	steps := make(signing.Steps, 0, len(e.scheme.Steps))
	for _, step := range e.scheme.Steps {
		if value, _ := e.Computed(step.ID); value != nil {
			steps = append(steps, signing.Step{ID: step.ID, Label: step.Label, Note: step.Note, Parts: value})
		}
	}
	return string(signature.Bytes()), steps, nil
}

// mark marks the secrets that stand inside the steps' parts.
func (e *evaluation) mark(steps signing.Steps) {
	redactor := e.scheme.redactor(e.Request, e.carried, e.Values)
	for i := range steps {
		steps[i].Parts = redactor.Mark(steps[i].Parts)
	}
}
