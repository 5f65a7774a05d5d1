package explain

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/internal/infer"
	"github.com/signwright/signwright/signing/recipe"
)

// A receiver often logs the digest that its own code computed, beside the sender's or in its place.

// mayBeOwn reports whether the loose digest that was reproduced may be the asker's own, which any secret of theirs gives.
func (in *inquiry) mayBeOwn(p *proof) bool {
	if p.digest.Role == evidence.Sent || !p.secretRight {
		return false
	}
	others := slices.DeleteFunc(slices.Clone(in.shown.Digests), func(d evidence.Digest) bool { return sameMAC(d.Text, p.digest.Text) || d.Faint && !p.digest.Faint })
	if in.Computed != "" || p.digest.Header != "" || slices.ContainsFunc(others, func(d evidence.Digest) bool { return d.Role == evidence.Computed }) {
		return false
	}
	return p.digest.Role == evidence.Expected ||
		slices.ContainsFunc(others, func(d evidence.Digest) bool { return len(firstMAC(d.Text)) == len(firstMAC(p.digest.Text)) })
}

func (in *inquiry) tellOwnOnly(a *Answer, r *reading) {
	if len(in.shown.Digests) == 1 {
		a.Outcome, a.Headline = Incomplete, "This secret gives the digest here, but that may be your own."
		a.lack("signature", "Nothing here is clearly the sender's signature.")
		a.advise("Log the header that carries the signature, and paste it too.")
		return
	}
	a.Outcome, a.Headline = Unexplained, "This secret gives one of the two digests, which may be your own. Nothing gives the other."
	a.advise("If the one that it gives is your own, the sender has another secret or signed other bytes. If it is the sender's, your code runs with another secret or body.",
		"Say which is which: give the sender's as the signature, or your own as the computed digest.")
	in.adviseOnSecret(a, r)
}

// ownDigest explains the digest that the asker's code computed, if the evidence has one beside the sender's.
func (in *inquiry) ownDigest(p *proof) (causes []diagnose.Cause, explained bool) {
	digests := slices.Clone(in.shown.Digests)
	slices.Reverse(digests)
	if text := strings.TrimSpace(in.Computed); text != "" {
		digests = []evidence.Digest{{Text: text, Role: evidence.Computed}}
	}
	side, sent := in.asker(p.scheme), string(p.steps.Get(recipe.SignatureStep).Bytes())
	for _, d := range digests {
		mac, certain := firstMAC(d.Text), d.Role == evidence.Computed
		switch {
		case p.quote != nil || !p.secretRight || d.Role == evidence.Sent:
		case mac == sent && certain && p.causes == nil && side == diagnose.Verifier:
			return []diagnose.Cause{cause(side, "Your own digest is right too, so the comparison is what fails.", diagnose.Mistake{ID: "field.comparison",
				Explanation: "Your code computed exactly the signature that was sent.",
				Fix:         "Compare like with like: both with the prefix or both without, and both as text or both as bytes."}, nil)}, false
		case mac == sent || !certain && (sameMAC(in.shown.Signature(), mac) || p.digest != nil && sameMAC(p.digest.Text, mac)):
		default:
			named := d.Role != evidence.Unnamed || !evidence.IsBare(d.Text)
			if c := in.reproduce(p, mac, side, named); c != nil {
				return c, true
			}
			if named && (certain || len(mac) == len(sent)) && p.causes == nil {
				causes = []diagnose.Cause{cause(side, "Your code computes another digest.", diagnose.Mistake{ID: "field.own-digest",
					Explanation: "No known mistake gives your own digest from this secret and this request.",
					Fix:         "Check that the running code has exactly this secret, and log the bytes that it signs."}, nil)}
			}
		}
	}
	return causes, false
}

// reproduce returns the causes that give the asker's own digest.
func (in *inquiry) reproduce(p *proof, mac string, side diagnose.Side, deep bool) []diagnose.Cause {
	r := *p.reading
	r.signature = mac
	if v, err := in.verify(&r, in.Inputs); p.causes != nil && err == nil && v.Signature == signing.Match { // their code is right for what it was given
		c := p.causes[0]
		return []diagnose.Cause{cause(c.Fault, c.Headline, diagnose.Mistake{ID: "field.own-digest",
			Explanation: "Your own digest is right for the request as it is shown, but the sender signed it another way.", Fix: "Put the next cause right."}, v.Steps)}
	}
	if other := in.otherSecret(&r); other != nil {
		c := other.causes[0]
		c.Headline, c.Mistakes[0].Fix = "Your code runs with another of your secrets.", "Give your code the secret that you typed here."
		c.Mistakes[0].Explanation = strings.Replace(c.Mistakes[0].Explanation, "The signature", "Your own digest", 1)
		return []diagnose.Cause{c}
	}
	// Whoever computes a wrong digest is its signer, and the signer's fix is theirs.
	result, err := in.diagnose(&r, in.Inputs, diagnose.Signer, !deep)
	if err != nil || len(result.Causes) == 0 || result.Causes[0].Confidence != diagnose.Confirmed || result.Verdict.Signature == signing.Match {
		return nil
	}
	c := result.Causes[0]
	c.Fault, c.Headline = side, "Your own digest is wrong: "+strings.ToLower(c.Headline[:1])+c.Headline[1:]
	switch id := c.Mistakes[0].ID; {
	case side != diagnose.Verifier || !isBodyCause(c):
	case id == "body.left-out" || id == "body.placeholder":
		c.Headline, c.Mistakes[0].Fix = "Your code does not get the body's bytes.", rawBytesFix
	case (strings.HasPrefix(id, "body.json-") || strings.HasPrefix(id, "body.form-")) && in.spellingCounts(&r):
		c.Headline, c.Mistakes[0].Fix = "Your framework rewrote the body.", rawBytesFix
	default:
		c.Headline = "Your code verifies another body than the one that was signed."
	}
	for i, m := range c.Mistakes {
		c.Mistakes[i].Explanation = "In your own digest: " + strings.TrimSuffix(m.Explanation, " The secret itself went untested.")
	}
	return []diagnose.Cause{c}
}

func (in *inquiry) ownFits(r *reading, digest string) bool {
	own := *r
	own.signature = firstMAC(digest)
	return digest != "" && in.matches(&own, in.Inputs)
}

// ownDigestIn returns the digest that a rule has taken for the signature, if it may be the asker's own: a log's record can pass for a body.
func (in *inquiry) ownDigestIn(rule *infer.Find) *evidence.Digest {
	for i, d := range in.shown.Digests {
		if d.Role >= evidence.Expected && sameMAC(d.Text, rule.Signature) {
			return &in.shown.Digests[i]
		}
	}
	return nil
}
