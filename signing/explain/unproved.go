package explain

import (
	"errors"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/signer"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/recipe"
)

// plainToSee are the causes that need no computation.
var plainToSee = []string{"field.placeholder", "field.signature-missing", "field.signed-header-missing", "key.sent", "key.sent-as-plaintext"}

// tellUnproved answers where nothing reproduces the signature. The secret is blamed only if the evidence is whole.
func (in *inquiry) tellUnproved(a *Answer, r *reading) {
	if r == nil {
		in.tellUnread(a)
		return
	}
	if r.searched != nil {
		a.Causes, a.Comparison = r.searched.Causes, r.searched.Comparison
	}
	if r.basis == guessed {
		a.Causes, a.Comparison = nil, nil // they depart from a rule that is only a guess
	}
	if len(a.Causes) > 0 && slices.Contains(plainToSee, a.Causes[0].Mistakes[0].ID) && evidence.Redaction(in.shown.Signature()) == "" {
		a.Outcome, a.Fault, a.Headline = Explained, a.Causes[0].Fault, a.Causes[0].Headline
		return
	}
	// A server's string is whole even where the log of the request is not.
	if in.findGaps(a, r); a.Missing != nil {
		if at := slices.IndexFunc(in.readings, func(r *reading) bool { return r.quote != nil && r.quote.Server }); at > 0 {
			a.Missing, r = nil, in.readings[at]
			in.findGaps(a, r)
		}
	}
	if a.lacks("signature") {
		a.Causes = nil
	}
	a.Causes = append(in.saidCauses(r.scheme), a.Causes...)
	var bad *signing.Error
	switch {
	case a.Missing != nil:
		if in.tellIncomplete(a, r.scheme); r.basis == guessed {
			a.advise("This is no scheme that we know. With the whole request and its secret, its rule can be worked out.")
		}
		return
	case r.basis == guessed:
		a.Headline = "This is no scheme that we know, and no rule that we tried gives its signature with this secret."
		if r.sample != nil && r.sample.search != nil {
			a.advise(r.sample.search.Notes()...)
			a.advise(r.sample.search.Next()...)
			if text := r.sample.search.CutShort(); text != "" {
				a.warn("cut-short", text)
			}
		}
		a.advise("If you can find the rule in the service's documentation, write it as a recipe.")
	case errors.As(r.failure, &bad):
		a.Headline = bad.Message
	case r.quote != nil && r.quote.Server && in.quote(false) == nil:
		a.Headline = "This secret does not give your signature from the server's string. You signed another string, or with another secret."
		a.advise("Log the string that your code signs, and paste it too. That tells which of the two it is.")
	default:
		a.Headline = "Nothing gives this signature with this secret. The sender has another one, or the request was changed."
		if in.asker(r.scheme) == diagnose.Signer {
			a.Headline = "Nothing gives this signature with this secret. It was made with another one, or the request has changed since."
		}
	}
	a.Outcome = Unexplained
	if own := strings.TrimSpace(in.Computed); in.ownFits(r, own) || slices.ContainsFunc(in.shown.Digests, func(d evidence.Digest) bool { return in.ownFits(r, d.Text) }) {
		a.advise("Your own digest is right for this secret and this request, so your code follows the rule.")
	}
	in.adviseOnSecret(a, r)
	if r.quote == nil && r.scheme.HasMAC() {
		a.advise("If the secret is right, something that was signed has changed. Capture the request as it was sent, byte for byte.")
	}
	if r.searched != nil && r.searched.CutShort != "" && r.basis != guessed {
		a.warn("cut-short", r.searched.CutShort)
	}
}

func (in *inquiry) adviseOnSecret(a *Answer, r *reading) {
	name, value, _ := strings.Cut(strings.TrimPrefix(in.Inputs[recipe.SecretValue], "export "), "=")
	if strings.Trim(value, "=") != "" && name != "" && strings.Trim(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_ ") == "" {
		a.advise("The secret starts with a name and `=`, as a line of a .env file does. Give only what follows.")
	}
	a.advise(signer.New((*model.Recipe)(r.scheme)).Clues(r.request, in.Inputs)...)
	a.advise(r.scheme.About.MixUps...)
	a.advise("A wrong secret cannot be proved. Check that both sides have the same one: of the same account and environment, and not replaced since.")
	if len(in.OtherSecrets) == 0 {
		a.advise("If you have other secrets, such as a test one or an old one, give them too, and each is tried.")
	} else {
		a.advise("None of your other secrets fits either.")
	}
}

// tellUnread answers for evidence of which no request can be verified.
func (in *inquiry) tellUnread(a *Answer) {
	if in.showsRequest() {
		a.Request = &in.bases()[0].request
	}
	scheme := in.Scheme
	if in.said != nil {
		scheme = in.said[0].scheme
	}
	switch signature := in.shown.Signature(); {
	case evidence.Redaction(signature) != "":
		a.lack("signature", "The signature was hidden in the log.")
	case signature != "" || slices.ContainsFunc(in.shown.Digests, func(d evidence.Digest) bool { return d.Role != evidence.Computed }):
		a.lack("scheme", "The signature is of no scheme that we know.")
		a.advise("Name the scheme, or find the sender's rule in its documentation and write it as a recipe.")
	case a.Request == nil:
		a.lack("request", "The request and its signature are not here.")
	default:
		a.lack("signature", "No signature was found in the request.")
	}
	if !in.hasSecret() {
		a.lack(recipe.SecretValue, "No secret was given.")
	}
	if scheme == nil {
		scheme = &recipe.Recipe{}
	} else if a.Causes = in.saidCauses(scheme); builtIn(scheme.ID) != nil {
		a.Scheme = scheme.ID
	}
	in.tellIncomplete(a, scheme)
}

func (in *inquiry) tellIncomplete(a *Answer, scheme *recipe.Recipe) {
	a.Outcome, a.Headline = Incomplete, a.Missing[0].Message
	if said := in.errorOf(scheme); said.Text != "" && (a.lacks("request") || said.Means != "") {
		a.Headline = "This is an error of " + scheme.Name + ". " + strings.TrimSpace(said.Means+" "+a.Headline)
	}
	verifier := in.asker(scheme) == diagnose.Verifier || scheme.About.Group == "" && in.Side == "" && in.shown.Quotes == nil
	if a.Side = diagnose.Signer; verifier {
		a.Side = diagnose.Verifier
	}
	switch {
	case a.lacks("request") && verifier, a.lacks("headers"), a.lacks("signature") && verifier:
		a.advise("Log all the headers of the request that is refused, with nothing hidden, and paste them.")
	case a.lacks("request"), a.lacks("signature"):
		a.advise("Log the request as it is sent, with the header or the parameter that carries its signature, and paste it together with the server's whole answer.")
	}
	if a.lacks("url") || a.lacks("method") {
		a.advise("Paste the method and the whole URL too, with its host and its query.")
	}
	if a.lacks("body") || a.lacks("request") && verifier {
		a.advise(captureBody(in.shown.Context))
	}
	if a.lacks(recipe.SecretValue) {
		a.advise("Give the secret. Nothing can be proved without it.")
	}
	if a.lacks("request") || a.lacks("signature") {
		a.advise(scheme.About.Traps...)
	}
	if a.lacks("request") || a.lacks("signature") || a.lacks(recipe.SecretValue) {
		a.advise(scheme.About.MixUps...)
	}
}
