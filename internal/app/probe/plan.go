package probe

import (
	"encoding/binary"
	"encoding/hex"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// The ids of the deliveries. A variant's id starts with asSpelling or withChoice.
const (
	valid     = "valid"
	spacing   = "spacing"
	nonASCII  = "non-ascii"
	tampered  = "tampered"
	unsigned  = "unsigned"
	wrongKey  = "wrong-key"
	truncated = "truncated"
	stale     = "stale"

	again       = "again"
	ascii       = "ascii"
	respaced    = "respaced"
	emptySecret = "empty-secret"
	noBody      = "no-body"
	asSpelling  = "as-"
	withChoice  = "with-"
)

// plan is how to make a delivery.
type plan struct {
	id, description string
	good            bool
	draft
	age   time.Duration
	after edit // unless nil, what is done to it once it is signed
}

func (d draft) edited(change edit) draft {
	d.request = change(d.request)
	return d
}

func (d draft) withBody(body []byte) draft {
	d.request = fields.WithBody(d.request, body)
	return d
}

func (d draft) withInput(id, value string) draft {
	d.inputs = maps.Clone(d.inputs)
	d.inputs[id] = value
	return d
}

// build signs a delivery, and has the library confirm that it is as good or as bad as it should be.
func (r *run) build(p plan) (signing.Request, error) {
	if id, has := r.eventID(p.request); has && r.newIDs {
		p.request = changing(id, r.newID)(p.request)
	}
	now := r.Now()
	signed, err := p.scheme.Sign(p.request, p.inputs, signing.SignOptions{Time: now.Add(-p.age), Refresh: true, Random: r.Random})
	if err != nil {
		return signing.Request{}, err
	}
	req := signed.Request
	if p.after != nil {
		req = p.after(req)
	}
	verdict, err := r.Scheme.Verify(req, r.Inputs, signing.VerifyOptions{Now: now})
	switch isValid := err == nil && verdict.Valid; {
	case isValid == p.good:
		return req, nil
	case isValid:
		err = signing.ErrInvalid.At("", "It would be valid under %s.", r.Scheme.Name)
	case err == nil:
		err = signing.ErrInvalid.At("", "As it stands, the request would not be valid under %s.", r.Scheme.Name)
	}
	return req, err
}

// newID gives an id nine new last digits. A number stays one, and a UUID keeps its length.
func (r *run) newID(old string) string {
	const digits, least, uuid = 9, 100_000_000, 32
	stem := strings.TrimRight(old, "0123456789")
	if len(old) >= uuid {
		stem = old[:len(old)-digits]
	}
	return stem + strconv.Itoa(least+int(binary.BigEndian.Uint32(r.draw(4))%(9*least)))
}

func (r *run) draw(n int) []byte {
	drawn := make([]byte, n)
	if _, err := io.ReadFull(r.Random, drawn); err != nil {
		r.err = err
	}
	return drawn
}

// sampleTime is any time that every scheme can write.
var sampleTime = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)

// sample signs a draft in order to learn about it, always with the same time and nonce.
func (r *run) sample(d draft) (*signing.Signed, error) {
	return d.scheme.Sign(d.request, d.inputs, signing.SignOptions{Time: sampleTime, Refresh: true, Random: rand.NewChaCha8([32]byte{})})
}

// verdictAfter returns the verdict on the base if it is edited once it is signed, or the zero one.
func (r *run) verdictAfter(change edit) signing.Verdict {
	if signed, err := r.sample(r.base); err == nil {
		if verdict, err := r.Scheme.Verify(change(signed.Request), r.Inputs, signing.VerifyOptions{Now: sampleTime}); err == nil {
			return *verdict
		}
	}
	return signing.Verdict{}
}

// isSigned reports whether an edit changes something that the scheme signs.
func (r *run) isSigned(change edit) bool { return r.verdictAfter(change).Signature == signing.Mismatch }

func (r *run) signsSpelling() bool { return isJSON(r.base.request.Body) && r.isSigned(respace) }

// variants are the good deliveries, each with another signature, that a receiver may take in place of the valid one.
func (r *run) variants() (plans []plan) {
	seen := map[string]bool{}
	isNew := func(d draft) bool {
		signed, err := r.sample(d)
		if err != nil || seen[signed.Signature] {
			return false
		}
		seen[signed.Signature] = true
		return true
	}
	isNew(r.base)
	if r.signsSpelling() {
		for _, s := range spellings {
			if d := r.base.withBody(respell(r.base.request.Body, s.id)); isNew(d) {
				plans = append(plans, plan{id: asSpelling + s.id, description: "Spelt as by " + s.writer, good: true, draft: d})
			}
		}
	}
	for _, input := range r.Scheme.Inputs {
		// Verifying follows a choice that decides which field is written, as with GitHub's two headers.
		free := input.AnyChoice || slices.ContainsFunc(r.Scheme.Fields, func(f recipe.Field) bool { return model.Names(f.When, input.ID) })
		for _, choice := range input.Choices {
			if d := r.base.withInput(input.ID, choice.Value); free && r.Inputs[input.ID] == "" && isNew(d) {
				plans = append(plans, plan{id: withChoice + input.ID + "=" + choice.Value, description: input.Label + ": " + choice.Label, good: true, draft: d})
			}
		}
	}
	return plans
}

// slips are bad deliveries, each signed as a receiver with a common slip expects.
func (r *run) slips() []plan {
	keyless := r.base
	keyless.scheme = withEmptySecret(r.model())
	plans := []plan{{id: emptySecret, description: "Signed with an empty secret", draft: keyless}}
	body := r.base.request.Body
	if len(body) > 0 && r.Scheme.Signs("body") && !r.hasFieldIn(recipe.InJSON) && !r.hasFieldIn(recipe.InBody) {
		restore := func(req signing.Request) signing.Request { return fields.WithBody(req, body) }
		plans = append(plans, plan{id: noBody, description: "Signed without its body", draft: r.base.withBody(nil), after: restore})
	}
	return plans
}

// withEmptySecret returns a scheme that has nothing in place of the secret. It names no key step, as signing refuses an empty one.
func withEmptySecret(scheme *model.Recipe) *recipe.Recipe {
	key, _ := scheme.Step(recipe.KeyStep)
	var emptied func(x *model.Expr) *model.Expr
	emptied = func(x *model.Expr) *model.Expr {
		switch {
		case model.IsValue(recipe.SecretValue)(x):
			return model.Text("")
		case model.IsStep(recipe.KeyStep)(x):
			return emptied(key.Value)
		}
		changed := model.Op(x.Op, x.Param)
		for _, arg := range x.Args {
			changed.Args = append(changed.Args, emptied(arg))
		}
		return changed
	}
	scheme = scheme.Clone()
	for i, step := range scheme.Steps {
		scheme.Steps[i].Value = emptied(step.Value)
	}
	return (*recipe.Recipe)(scheme)
}

// spacingPlans also returns a bad delivery that only a receiver which writes the JSON again can accept.
func (r *run) spacingPlans() (p, control, proof plan, ok bool) {
	return plan{id: spacing, description: "With unusual JSON spacing", good: true, draft: r.base.edited(respace)},
		plan{id: again, description: "With the usual spacing again", good: true, draft: r.base},
		plan{id: respaced, description: "With its spacing changed after signing", draft: r.base, after: respace},
		r.signsSpelling()
}

// textPlans put text where it is signed: in a value that holds free text, or else in a new one.
func (r *run) textPlans() (p, control plan, ok bool) {
	const foreign, plain = "Zoë 東京 🎉", "Zoe Tokyo"
	var ways []func(text string) edit
	for _, f := range r.values(r.base.request) {
		if named("text", "body", "title", "subject", "description", "firstname", "merchantreference")(f) {
			ways = append(ways, func(text string) edit { return changing(f, func(string) string { return text }) })
		}
	}
	for _, putting := range append(ways, adding) {
		if r.isSigned(putting(foreign)) {
			return plan{id: nonASCII, description: "With non-ASCII text", good: true, draft: r.base.edited(putting(foreign))},
				plan{id: ascii, description: "With ASCII text in the same place", good: true, draft: r.base.edited(putting(plain))}, true
		}
	}
	r.leaveOut(nonASCII, "No place for such text was found that "+r.Scheme.Name+" signs.")
	return p, control, false
}

func (r *run) badPlans() (plans []plan) {
	if change, what := r.tampering(); change != nil {
		plans = append(plans, plan{id: tampered, description: "With " + what + " changed after signing", draft: r.base, after: change})
	} else {
		r.leaveOut(tampered, "No value of the body or the query was found that "+r.Scheme.Name+" signs.")
	}
	// Hex reads as text and as Base64 too, and half of it in whole fours stays well-formed in both.
	otherSecret := hex.EncodeToString(r.draw(32))
	half := func(signature string) string { return signature[:len(signature)/8*4] }
	plans = append(plans,
		plan{id: unsigned, description: "With no signature", draft: r.base, after: r.withoutSignature},
		plan{id: wrongKey, description: "Signed with another secret", draft: r.base.withInput(recipe.SecretValue, otherSecret)},
		plan{id: truncated, description: "With half of its signature", draft: r.base, after: r.changingOwn(recipe.SignatureValue, half)})
	if window, has := r.window(); has {
		return append(plans, plan{id: stale, description: "Signed rightly, but a day too old", draft: r.base, age: window + 24*time.Hour})
	}
	r.leaveOut(stale, r.Scheme.Name+" publishes no time window.")
	return plans
}

// window returns how long a delivery stays fresh.
func (r *run) window() (time.Duration, bool) {
	end := r.verdictAfter(unchanged).NotAfter
	return end.Sub(sampleTime), end.After(sampleTime)
}

// tampering returns an edit of something that is signed, and what that is. The event's id
// comes first: to change its type could make a handler refuse it for that reason.
func (r *run) tampering() (edit, string) {
	places := r.values(r.base.request)
	if id, has := r.eventID(r.base.request); has {
		places = slices.Insert(places, 0, id)
	}
	for _, f := range places {
		if change := changing(f, nudge); r.isSigned(change) {
			return change, partOf(f.In != recipe.InQuery)
		}
	}
	if change := adding("changed"); r.isSigned(change) {
		return change, partOf(len(r.base.request.Body) > 0)
	}
	for _, id := range []string{recipe.NonceValue, recipe.TimeValue} {
		if change := r.changingOwn(id, nudge); r.isSigned(change) {
			return change, "its " + strings.ToLower(r.model().Label(id))
		}
	}
	return nil, ""
}

func partOf(inBody bool) string {
	if inBody {
		return "its body"
	}
	return "its query"
}
