package diagnose

import (
	"crypto/subtle"
	"encoding/base64"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/codec"
	"github.com/signwright/signwright/internal/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// comparer holds the request against which their string is judged.
type comparer struct {
	recipe   *recipe.Recipe
	reading  *recipe.Reading
	verdict  *signing.Verdict
	progress signing.Progress
}

// pairing takes one reading of their string for one step.
type pairing struct {
	theirReading
	step signing.Step
}

// compare sets their string against the right one. It returns nil if there is none.
func compare(r *recipe.Recipe, reading *recipe.Reading, verdict *signing.Verdict, options Options) *Comparison {
	if len(options.TheirMessage) == 0 {
		return nil
	}
	if len(verdict.Steps) == 0 {
		return &Comparison{Offset: -1, Explanation: "Your string cannot be compared, because the request lacks values from which the right one is made."}
	}
	c := comparer{r, reading, verdict, options.Progress}
	all, closest := c.pairings(string(options.TheirMessage))
	// The closest comes first, as a message in lower case would pass for the step before it too.
	for _, p := range append([]pairing{closest}, all...) {
		if v := c.signWith(p, nil); v.Signature == signing.Match {
			return c.describe(p, v.Steps)
		}
	}
	return c.describe(closest, nil)
}

// pairings returns what is worth a try, and the pairing that looks most alike.
func (c comparer) pairings(pasted string) (all []pairing, closest pairing) {
	const leastResemblance = 0.4 // for a step before the message
	readings, best := theirReadings(pasted), -1.0
	for i, step := range c.comparable() {
		right := string(step.Bytes())
		for _, reading := range readings {
			score := resemblance(reading.text, right)
			if i > 0 && score < leastResemblance {
				continue
			}
			all = append(all, pairing{reading, step})
			if reading.repair == "" && score > best {
				best, closest = score, pairing{reading, step}
			}
		}
	}
	return all, closest
}

// comparable returns the message, and then the steps of which it is made.
func (c comparer) comparable() []signing.Step {
	steps := []signing.Step{c.verdict.Steps.Get(recipe.MessageStep)}
	if steps[0].ID == "" {
		return c.verdict.Steps[:1]
	}
	var follow func(x *recipe.Expr)
	follow = func(x *recipe.Expr) {
		if step := c.verdict.Steps.Get(x.Param); x.Op == "step" && step.ID != "" &&
			!slices.ContainsFunc(steps, func(known signing.Step) bool { return known.ID == step.ID }) {
			steps = append(steps, step)
		}
		for _, arg := range x.Args {
			follow(arg)
		}
	}
	for i := 0; i < len(steps); i++ {
		definition, _ := c.recipe.Step(steps[i].ID)
		follow(definition.Value)
	}
	return steps
}

// signWith verifies their signature with their string for a step and, unless it is
// nil, another key. The verdict is empty if that cannot be computed.
func (c comparer) signWith(p pairing, key *recipe.Expr) *signing.Verdict {
	r := *c.recipe
	r.Steps, r.Clock, r.Checks = slices.Clone(r.Steps), nil, nil
	for i, step := range r.Steps {
		if step.ID == p.step.ID {
			r.Steps[i].Value, r.Steps[i].Note = recipe.Text(p.text), "Your string."
		} else if step.ID == recipe.KeyStep && key != nil {
			r.Steps[i].Value = key
		}
	}
	v, err := r.Verify(c.reading.Request, c.reading.Values, signing.VerifyOptions{Signature: c.verdict.Given, Progress: c.progress})
	if err != nil {
		return &signing.Verdict{}
	}
	return v
}

// describe writes the comparison. steps are set if their string gives their signature.
func (c comparer) describe(p pairing, steps signing.Steps) *Comparison {
	theirs, right := []byte(p.text), p.step.Bytes()
	result := &Comparison{Step: p.step.ID, Offset: firstUnequalByte(theirs, right)}
	result.Theirs = c.markTheirs(theirs, p.step.Parts, result.Offset)
	text := "Your string"
	if p.repair != "" {
		text += ", read " + p.repair + ","
	}
	differs := result.Offset >= 0
	if differs {
		var place string
		result.Field, place = fieldAtOffset(p.step.Parts, theirs, result.Offset)
		text += " first differs at offset " + strconv.Itoa(result.Offset) + ", " + place + unseenDifference(theirs, right, result.Offset) + ". "
	} else {
		text += " is the right one. "
	}
	switch matches := c.verdict.Signature == signing.Match; {
	case matches && steps == nil:
		text += "The signature is right for the request as given here, so if a server expected this string, the request changed on its way there."
	case matches:
		text += "It gives your signature, which is right."
	case c.verdict.Signature == signing.Missing:
		if text += "There is no signature to check it against."; differs {
			result.Fault = "message"
		}
	case steps != nil && !differs:
		text += "It gives your signature, so only the field that carries it is wrong."
	case steps != nil:
		result.Fault = "message"
		text += "It gives your signature, so the fault is in the string."
		if c.recipe.HasMAC() { // otherwise their string is their signature, and proves nothing
			result.steps = slices.Clone(steps)
			for i := range steps {
				if steps[i].ID == p.step.ID {
					result.steps[i].Parts = result.Theirs
				} else if result.Theirs.Secret() && steps[i].ID == recipe.MessageStep {
					result.steps[i].Parts = signing.Parts{{Bytes: steps[i].Bytes(), Secret: true}}
				}
			}
		}
	case differs:
		result.Fault = "key"
		text += "It does not give your signature either, so if your code signed it, there is a second fault, " + c.otherFault(p) + "."
	default:
		result.Fault = "key"
		text += "It does not give your signature, so the fault is " + c.otherFault(p) + "."
	}
	result.Explanation = text
	return result
}

// otherFault tells the key from the encoding, where their string does not give their signature.
func (c comparer) otherFault(p pairing) string {
	if !c.recipe.HasMAC() {
		return "in the encoding"
	}
	v := c.signWith(p, nil)
	if how := c.writtenAs(v); how != "" {
		return "in the encoding: the key is right, but the HMAC is written as " + how
	}
	secret := recipe.Value(recipe.SecretValue)
	for _, key := range []struct {
		how   string
		value *recipe.Expr
	}{
		{"used as text", secret}, {"decoded from Base64", recipe.Decode("base64", secret)},
		{"decoded from hex", recipe.Decode("hex", secret)}, {"used with a line feed after it", recipe.Lines(secret)},
	} {
		if other := c.signWith(p, key.value); other.Signature == signing.Match {
			return "in the key: the secret was " + key.how
		} else if how := c.writtenAs(other); how != "" {
			return "in both the key and the encoding: the secret was " + key.how + ", and the HMAC is written as " + how
		}
	}
	if v.Signature == signing.Mismatch {
		return "probably in the key, as the signature has the right length and encoding"
	}
	return "in the encoding or the hash, as the signature has the wrong form, and perhaps in the key too"
}

// writtenAs names the encoding in which their signature spells a verdict's MAC, or returns "".
func (c comparer) writtenAs(v *signing.Verdict) string {
	mac := v.Steps.Get(recipe.MACStep).Bytes()
	spells := func(text string) bool {
		return len(mac) > 0 && subtle.ConstantTimeCompare([]byte(text), []byte(c.verdict.Given)) == 1
	}
	for _, e := range codec.Encodings {
		switch text := e.Encode(mac); {
		case spells(text):
			return e.Label
		case spells(strings.TrimRight(text, "=")):
			return e.Label + " without its padding"
		case spells(rawurl.Escape(text)):
			return "URL-encoded " + e.Label
		case spells(strings.ReplaceAll(text, "+", " ")):
			return e.Label + " with a space for `+`"
		case spells(base64.StdEncoding.EncodeToString([]byte(text))):
			return "Base64 of " + e.Label
		}
	}
	return ""
}

// cause returns their string as a confirmed cause, if it reproduces a wrong signature.
func (c *Comparison) cause() (Cause, bool) {
	if c == nil || c.steps == nil {
		return Cause{}, false
	}
	m := theirStringMistake
	m.Explanation = "The signature was made from your string, which first differs from the right one at offset " + strconv.Itoa(c.Offset) + " (" + c.Field + ")."
	return Cause{Confidence: Confirmed, Mistakes: []Mistake{m}, Steps: c.steps}, true
}

var theirStringMistake = Mistake{"field.their-string", "The signature was made from your string, which is not the right one.",
	"Build that part from the request exactly as it is sent. The key and the encoding are right."}
