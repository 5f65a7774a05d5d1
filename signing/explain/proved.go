package explain

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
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
