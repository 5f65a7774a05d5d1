package explain

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/recipe"
)

// tellProved answers for a signature that was reproduced.
func (in *inquiry) tellProved(a *Answer, p *proof) {
	own, explained := in.ownDigest(p)
	if p.digest != nil && !explained && in.mayBeOwn(p) {
		in.tellOwnOnly(a, p.reading)
		return
	}
	a.Steps, a.SecretRight, a.Body, a.Comparison = p.steps, p.secretRight, p.signedBody, p.comparison
	if a.Causes = slices.Concat(own, p.causes); explained && p.digest != nil && p.digest.Header == "" && p.digest.Role != evidence.Sent {
		a.warn("digests-assumed", "Nothing says for sure which of the two digests is the sender's. If yours is the other one, it is the sender that departs from the rule.")
	}
	if p.quote == nil && p.body == nil && p.causes == nil && evidence.ContentLength(p.request.Headers) > 0 && in.signsApart(p.reading, "", "a=b") {
		a.Body = []byte{}
		a.Causes = append(a.Causes, cause(diagnose.Signer, "The body that was signed is not the one sent.", diagnose.Mistake{ID: "body.left-out",
			Explanation: "The signature is that of an empty body, but Content-Length says that one was sent.", Fix: "Sign the exact bytes that are sent."}, p.steps))
	}
	if differs, compared := in.serverDiffers(a, p); differs != nil {
		at := slices.IndexFunc(a.Causes, func(c diagnose.Cause) bool {
			return c.Confidence != diagnose.Confirmed || c.Mistakes[0].ID == "field.their-string"
		})
		if at < 0 {
			at = len(a.Causes)
		}
		a.Causes = slices.Insert(a.Causes, at, *differs)
	} else if compared && a.Causes == nil && in.errorOf(p.scheme).Means == "" {
		in.tellServerHasAnother(a, p.reading)
		return
	}
	a.Causes = slices.Concat(a.Causes, in.secondCauses(p), in.saidCauses(p.scheme))
	for _, w := range p.verdict.Warnings {
		if !w.Refusal && p.quote == nil && in.hasSecret() { // a refusal is among the causes
			a.Warnings = append(a.Warnings, w)
		}
	}
	in.tellUnchecked(a, p)
	if p.otherLineEnds {
		a.warn("line-ends-assumed", "The body fits only with other line ends than the paste shows, such as a last line feed or CRLF. "+
			"Copying often loses those. If your code has lost them too, that is why it refuses the request.")
	}
	if p.quote == nil && p.verdict.Signature != signing.Match && p.causes == nil {
		a.warn("body-unchecked", "The body is not here as it was sent, so only its hash was checked.")
	}
	if len(a.Causes) == 0 {
		in.tellValid(a, p)
	} else if a.Outcome, a.Fault, a.Headline = Explained, a.Causes[0].Fault, headlineOf(a.Causes[0], in.asker(p.scheme)); a.SecretRight {
		a.Headline = "Your secret is right. " + a.Headline
	}
	a.advise(in.ruleDiffers(p)...)
	if slices.ContainsFunc(a.Causes, isBodyCause) && in.asker(p.scheme) == diagnose.Verifier && in.spellingCounts(p.reading) {
		a.advise(takeRawBody(in.shown.Context))
	}
	if t := p.verdict; in.now.IsZero() && !t.Time.IsZero() && !t.NotAfter.IsZero() {
		a.advise("Its age was not checked, since nothing here says when it arrived. It was good until " + timefmt.Write(timefmt.RFC3339, t.NotAfter) +
			". If it was refused as too old, check the receiver's clock as well as the sender's.")
	}
}

func isBodyCause(c diagnose.Cause) bool { return strings.HasPrefix(c.Mistakes[0].ID, "body.") }

func (in *inquiry) tellValid(a *Answer, p *proof) {
	a.Outcome = Valid
	switch {
	case p.ownString():
		a.Outcome, a.Headline = Incomplete, "The signature is right for the string that you logged."
		a.lack("request", "The request is not here, so nothing says whether that string is the right one.")
		a.advise("Paste the request as it was sent, or the server's whole answer, together with this.")
		return
	case in.asker(p.scheme) == diagnose.Verifier:
		a.Headline = "Your secret is right, and so is the signature."
		if p.respelt {
			a.advise("The body here had been parsed, so its bytes were rebuilt from its values. " + rawBytesFix)
		}
		a.advise("If your code still refuses it, it has another secret or other bytes than these. Log the digest that it computes, and give that too.")
	case p.rule != nil && p.from == "":
		in.tellOwnRule(a, p.reading)
	default:
		a.Headline = "The signature is right for this request and this secret."
		a.advise("If it is still refused, the server may hold another secret, or the request changed on its way. Paste the server's whole answer too.")
		a.advise(p.scheme.About.MixUps...)
	}
	a.advise(p.verdict.Notes...)
	a.advise(p.scheme.About.Refuses...)
}

// tellServerHasAnother answers for a signature that fits the exact string of the server that refused it.
func (in *inquiry) tellServerHasAnother(a *Answer, r *reading) {
	a.Outcome, a.SecretRight = Unexplained, false
	a.Headline = "You signed the exact string that the server expects, with this secret. So the server must hold another secret."
	in.adviseOnSecret(a, r)
	a.advise(r.scheme.About.Refuses...)
}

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
