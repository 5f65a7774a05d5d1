package explain

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/wire/rewrite"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/recipe"
)

// proof is a computation that reproduces a reading's signature.
type proof struct {
	*reading
	verdict *signing.Verdict
	steps   signing.Steps
	causes  []diagnose.Cause
	// secretRight means that the asker's secret played its part.
	secretRight bool
	// respelt means that the body is one that was rebuilt from what the log shows.
	respelt bool
	// otherLineEnds means that it fits with line ends that the evidence may have lost.
	otherLineEnds bool
	// signedBody is nil unless it is another than the evidence shows.
	signedBody []byte
	comparison *diagnose.Comparison
}

// attempt is one way to look for a proof, and the readings that it is spent on.
type attempt struct {
	try   func(*inquiry, *reading) *proof
	suits func(*reading) bool
	most  int
}

// attempts come cheapest first. The asker's own string comes late: it fits whatever its faults, and so names none.
var attempts = []attempt{
	{(*inquiry).asShown, func(r *reading) bool { return !r.ownString() && r.basis < guessed }, 1000},
	{(*inquiry).discoverFirst, func(r *reading) bool { return r.sample != nil && (r.body == nil || !r.body.Parsed) }, 3},
	{(*inquiry).asShown, func(r *reading) bool { return r.basis == guessed }, 1000},
	{(*inquiry).asUnseen, (*reading).hidesLineEnds, 24},
	{(*inquiry).respelt, func(r *reading) bool {
		return r.body != nil && r.body.Parsed && r.body.Lost == "" && r.basis < anyWebhook
	}, 14},
	{(*inquiry).discoverRespelt, func(r *reading) bool {
		return r.sample != nil && r.basis == guessed && r.body != nil && r.body.Parsed && r.body.Lost == ""
	}, 1},
	{(*inquiry).asShown, func(r *reading) bool { return r.basis > guessed }, 1000},
	{(*inquiry).otherSecret, func(r *reading) bool { return !r.minor }, 6},
	{(*inquiry).oneMistake, func(r *reading) bool { return !r.minor && r.quote == nil }, 6},
	{(*inquiry).oneMistake, func(r *reading) bool { return !r.minor && r.quote != nil && r.quote.Server }, 3},
	{(*inquiry).asShown, (*reading).ownString, 2},
	{(*inquiry).oneMistake, (*reading).ownString, 1},
	{(*inquiry).respelt, func(r *reading) bool { return r.wholeBody() && !r.minor }, 2},
	{(*inquiry).twoMistakes, func(r *reading) bool {
		return (r.searched != nil || r.lacksKey() && !r.minor) && r.basis < guessed && r.quote == nil && r.mayBeWhole()
	}, 1},
	{(*inquiry).twoMistakes, func(r *reading) bool { return r.searched != nil && r.quote != nil }, 2},
	{(*inquiry).discoverLast, func(r *reading) bool { return r.sample != nil }, 3},
}

func (r *reading) ownString() bool { return r.quote != nil && !r.quote.Server }

// lacksKey reports whether the secret cannot be made into a key. The signer made some key of it, which a search can find.
func (r *reading) lacksKey() bool {
	var e *signing.Error
	return errors.As(r.failure, &e) && e.Code == signing.ErrInvalid && e.Field == recipe.SecretValue
}

// mayBeWhole reports whether the evidence shows all of the body that a scheme signs, as far as can be told.
func (r *reading) mayBeWhole() bool {
	return r.wholeBody() || !r.scheme.Signs("body") || r.body == nil && evidence.ContentLength(r.request.Headers) <= 0 ||
		r.body != nil && r.body.Parsed && r.body.Lost == "" && strings.IndexAny(r.body.Text, "{[") != 0
}

func (in *inquiry) prove() *proof {
	sure := sync.OnceValue(in.sureScheme) // it may hash the body, and most evidence has no guess to weigh
	for i, a := range attempts {
		left := a.most
		for _, r := range in.readings {
			if left == 0 || in.err != nil {
				break
			}
			// A guess that fits would hide a departure from the scheme that is meant. The last search names that.
			if a.suits(r) && (r.basis < guessed || i == len(attempts)-1 || sure() == nil) {
				if p := a.try(in, r); p != nil {
					return in.sendersOf(p)
				}
				left--
			}
		}
	}
	return nil
}

// sendersOf settles whose a loose digest is. A body on one line may be the receiver's own rewriting,
// which its own digest fits. The sender's is then a likelier digest that fits another spelling.
func (in *inquiry) sendersOf(p *proof) *proof {
	if p.digest == nil || p.causes != nil || strings.Contains(string(p.request.Body), "\n") {
		return p
	}
	for _, r := range in.readings {
		if r.digest != nil && r.digest.Role < p.digest.Role && r.body == p.body && r.scheme.ID == p.scheme.ID && !r.minor && r.body != nil {
			if other := in.respelt(r); other != nil {
				return other
			}
		}
	}
	return p
}

func (in *inquiry) asShown(r *reading) *proof { return in.fits(r, in.Inputs) }

// fits returns the proof of a reading whose signature is right.
func (in *inquiry) fits(r *reading, inputs signing.Inputs) *proof {
	v, err := in.verify(r, inputs)
	if r.failure = err; err != nil || v.Signature != signing.Match {
		return nil
	}
	result, err := in.diagnose(r, inputs, in.asker(r.scheme), true) // for what else is wrong
	if err != nil {
		return nil
	}
	p := &proof{reading: r, verdict: result.Verdict, steps: result.Verdict.Steps, causes: result.Causes, secretRight: true, comparison: result.Comparison}
	if p.respelt = r.body != nil && r.body.Parsed && in.spellingCounts(r); p.respelt && !strings.Contains(in.shown.Context, r.body.Text) {
		p.signedBody = r.request.Body
	}
	return p
}

func (r *reading) withBody(body []byte) *reading {
	other := *r
	other.request = fields.WithBody(r.request, body)
	other.body = &evidence.Body{Text: string(body), Exact: true}
	return &other
}

// asUnseen tries the line ends that a body with no quotes around it does not show.
func (in *inquiry) asUnseen(r *reading) *proof {
	for _, other := range r.unseen() {
		if p := in.asShown(other); p != nil {
			p.signedBody, p.otherLineEnds = other.request.Body, true
			return p
		}
	}
	return nil
}

func (r *reading) hidesLineEnds() bool { return r.wholeBody() && !r.body.Exact && !r.body.Quoted }

func (r *reading) unseen() (all []*reading) {
	text := r.body.Text
	windows := strings.ReplaceAll(text, "\n", "\r\n")
	for _, body := range slices.Compact([]string{text, windows, text + "\n", windows + "\r\n", strings.TrimRight(text, "\n")})[1:] {
		if n := evidence.ContentLength(r.request.Headers); n < 0 || n == len(body) {
			all = append(all, r.withBody([]byte(body)))
		}
	}
	return all
}

// respelt looks for the spelling in which a body was sent.
func (in *inquiry) respelt(r *reading) *proof {
	if r.failure != nil || !r.scheme.Signs("body") {
		return nil
	}
	length := evidence.ContentLength(r.request.Headers)
	if length == len(r.body.Text) && !r.body.Parsed { // whatever rewrote the body has set its length too
		length = -1
	}
	tried, trial, mayFit := 0, *r, in.sieve(r)
	for s := range rewrite.Spellings(r.request.Body, r.body.Untyped, length) {
		if tried++; tried%256 == 0 && in.progress(tried, tried+256) != nil {
			break
		}
		if !mayFit(s.Body) {
			continue
		}
		if trial.request = fields.WithBody(r.request, s.Body); !in.matches(&trial, in.Inputs) {
			continue
		}
		p := in.asShown(r.withBody(s.Body))
		if p == nil {
			break
		}
		if p.respelt, p.signedBody = true, s.Body; !r.body.Parsed {
			p.reading = r
		}
		if !s.Plain || !r.body.Parsed {
			p.causes = append([]diagnose.Cause{in.rewrittenBody(r, s.How, p.steps)}, p.causes...)
		}
		return p
	}
	return nil
}

const rawBytesFix = "Verify the raw bytes as they arrive, before any parser reads them."

func (in *inquiry) rewrittenBody(r *reading, how string, steps signing.Steps) diagnose.Cause {
	m := diagnose.Mistake{ID: "body.rebuilt", Explanation: "The sender signed " + how + ", but the body here was parsed and written another way.", Fix: rawBytesFix}
	if in.asker(r.scheme) == diagnose.Verifier {
		return cause(diagnose.Verifier, "Your framework rewrote the body.", m, steps)
	}
	m.Explanation, m.Fix = "The body was signed as "+how+", but is written another way here.", "Serialize the body once, then sign and send those same bytes."
	return cause(diagnose.Signer, "The body that was signed is not the one shown.", m, steps)
}

func (in *inquiry) otherSecret(r *reading) *proof {
	for i, secret := range in.OtherSecrets {
		other := *in
		other.work = &work{Question: in.Question}
		other.Inputs = in.withSecret(secret)
		trial := *r
		p := other.asShown(&trial)
		if p == nil && r.body != nil && r.body.Parsed {
			p = other.respelt(&trial)
		}
		if in.err = other.err; p == nil {
			continue
		}
		which := "number " + strconv.Itoa(i+1) + " of your other secrets"
		m := diagnose.Mistake{ID: "key.other-secret", Explanation: "The signature was made with " + which + ".", Fix: "Use the same secret on both sides."}
		if in.asker(r.scheme) == diagnose.Verifier {
			m.Fix = "Verify with that secret."
		}
		p.secretRight, p.causes = false, append([]diagnose.Cause{cause(in.asker(r.scheme), "The secret that fits is "+which+".", m, p.steps)}, p.causes...)
		return p
	}
	return nil
}

func (in *inquiry) oneMistake(r *reading) *proof  { return in.search(r, true) }
func (in *inquiry) twoMistakes(r *reading) *proof { return in.search(r, false) }

func (in *inquiry) search(r *reading, quick bool) *proof {
	result, err := in.diagnose(r, in.Inputs, in.asker(r.scheme), quick)
	if r.searched = result; err != nil || len(result.Causes) == 0 || result.Causes[0].Confidence != diagnose.Confirmed {
		return nil
	}
	first := result.Causes[0]
	if quick && len(in.TheirMessage) > 0 && first.Mistakes[0].ID == "field.their-string" && r.basis < guessed { // a pair of mistakes may name what is wrong with it
		return in.search(r, false)
	}
	if id := first.Mistakes[0].ID; r.basis == guessed && !isBodyCause(first) && !strings.HasPrefix(id, "key.") { // it may be the sender's own rule
		return nil
	}
	p := &proof{reading: r, verdict: result.Verdict, steps: first.Steps, causes: result.Causes, secretRight: !first.SecretUntested,
		signedBody: first.Body, comparison: result.Comparison}
	if first.Mistakes[0].ID == "body.differs" && !r.wholeBody() { // its hash is signed, and the log has not kept it
		p.causes = p.causes[1:]
	}
	return p
}
