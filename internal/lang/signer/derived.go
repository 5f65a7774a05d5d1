package signer

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/internal/wire/structured"
	"github.com/signwright/signwright/signing"
)

// compute sets the derived values that a field holds, from the request as it stands so far.
func (e *evaluation) compute(f fields.Field) error {
	for _, d := range e.scheme.Derived {
		if f.Holds(d.ID) {
			value, err := e.Eval(d.Value)
			if err != nil {
				return err
			}
			if value.Len() > signing.MaxValue {
				return signing.ErrTooLarge.At(f.Blamed(), "%s is longer than the limit of %d KiB.", e.scheme.Label(d.ID), signing.MaxValue>>10)
			}
			// Without the secrets that it is made from, the request's own stays.
			if value.Len() > 0 || !e.scheme.IsSecret(d.ID) {
				e.Values[d.ID] = string(value.Bytes())
			}
		}
	}
	return nil
}

// followsDerived reports whether an input is computed from a derived value that
// passes a test. Verifying then takes the request's word for it.
func (r *Scheme) followsDerived(input model.Input, test func(id string) bool) bool {
	return slices.ContainsFunc(r.Derived, func(d model.Step) bool { return test(d.ID) && model.Names(input.From, d.ID) })
}

// asksFor reports whether the steps ask if a value is there, and so can do without it.
func (r *Scheme) asksFor(id string) bool {
	return r.Uses(func(x *model.Expr) bool { return x.Op == "if" && len(x.Args) > 0 && model.IsValue(id)(x.Args[0]) })
}

// checkDerived holds the derived values that a request carries against those that
// signing would write, where the request's word is not enough.
func (e *evaluation) checkDerived(c fields.Carried) error {
	for _, d := range e.scheme.Derived {
		sent, carried := c.Values[d.ID]
		if !carried {
			continue
		}
		f, placed := fields.Holder(e.applying(), d.ID)
		var fault func(f fields.Field, sent, own string) (w signing.Warning, found bool)
		switch {
		case !placed:
			continue
		case model.Bare(d.Value).Op == "component-list":
			fault = missingComponents
		case e.scheme.leavesDigestUnchecked(d):
			fault = wrongDigest
		default:
			continue
		}
		own, err := e.Eval(d.Value)
		if err != nil {
			return err
		}
		if w, found := fault(f, sent, string(own.Bytes())); found {
			e.warn(w)
			e.broken = append(e.broken, w)
		}
	}
	return nil
}

// leavesDigestUnchecked reports whether a derived value stands for the body, with no check of
// the recipe's own to compare them. A body that signing writes into has changed since.
func (r *Scheme) leavesDigestUnchecked(d model.Step) bool {
	return r.Reaches(d.Value, readsField("body")) &&
		!slices.ContainsFunc(r.Checks, func(c model.Check) bool { return c.Code == verdicts.BodyMismatch && c.Effect != model.Clue }) &&
		!slices.ContainsFunc(r.Fields, func(f fields.Field) bool { return f.Blamed() == "body" })
}

func wrongDigest(f fields.Field, sent, own string) (signing.Warning, bool) {
	return signing.Warning{Code: verdicts.BodyMismatch, Field: "body", Refusal: true,
		Message: "The body does not fit the " + f.Describe() + ". The body was changed, or that value was made from other bytes."}, sent != own
}

// missingComponents names the components that the caller asked for and the signature does not cover.
func missingComponents(f fields.Field, sent, own string) (signing.Warning, bool) {
	covered, _ := structured.Member(sent)
	wanted, _ := structured.Member(own)
	var missing []string
	for _, item := range wanted.List {
		if !slices.ContainsFunc(covered.List, func(other structured.Item) bool { return other.String() == item.String() }) {
			missing = append(missing, item.String())
		}
	}
	return signing.Warning{Code: "components-missing", Field: f.Blamed(), Refusal: true,
		Message: "The signature does not cover all the components that were asked for. It lacks " + strings.Join(missing, " ") + "."}, missing != nil
}

// signatureLacksInput reports whether an input that the signature wraps, such as a key's id, cannot be
// read from it. The signature is then malformed, and the caller has left nothing out.
func (e *evaluation) signatureLacksInput() bool {
	return slices.ContainsFunc(e.scheme.Inputs, func(input model.Input) bool {
		return input.Required && e.Values[input.ID] == "" && model.Names(input.From, model.SignatureValue)
	})
}
