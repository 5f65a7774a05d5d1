package explain

import (
	"cmp"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/internal/infer"
	"github.com/signwright/signwright/signing/recipe"
)

// A server that quotes its string says what it received. That stands in for the request, or for what a log left out of it.

const (
	awsV4, azureStorage = "aws-sigv4", "azure-storage-shared-key"
	canonicalStep       = "canonical-request"
)

// quote returns the server's string or the asker's own, or nil. The last one is the likeliest to be whole.
func (in *inquiry) quote(server bool) *evidence.Quote {
	return cmp.Or(in.quoteOf(server, evidence.AWSCanonical), in.quoteOf(server))
}

func (in *inquiry) quoteOf(server bool, kinds ...evidence.QuoteKind) *evidence.Quote {
	for i, q := range slices.Backward(in.shown.Quotes) {
		if q.Server == server && (kinds == nil || slices.Contains(kinds, q.Kind)) {
			return &in.shown.Quotes[i]
		}
	}
	return nil
}

// quotedReadings returns the readings of the server's string, and then of the asker's own.
func (in *inquiry) quotedReadings() (all []*reading) {
	theirs, own := in.quote(true), in.quote(false)
	for _, q := range []*evidence.Quote{theirs, own} {
		if q == nil {
			continue
		}
		kind := cmp.Or(theirs, own).Kind // a log does not say whose rule its string follows
		for _, r := range in.readingsOf(kind, q) {
			r.basis, r.quote = quoted, q
			all = append(all, r)
		}
	}
	if len(all) > 0 && all[0].request.URL != "" && !all[0].standsIn {
		all = append(all, in.asLogged(*all[0])...)
	}
	return all
}

// asLogged returns the server's request with the headers that the log has other values for, which are those that were signed.
func (in *inquiry) asLogged(r reading) []*reading {
	changed := false
	for _, h := range in.shown.Headers {
		if r.request.Headers.Has(h.Name) && r.request.Headers.Get(h.Name) != h.Value && !evidence.IsSignature(h.Name, h.Value) && evidence.Redaction(h.Value) == "" {
			r.request.Headers, changed = r.request.Headers.With(h.Name, h.Value), true
		}
	}
	if r.minor = true; !changed {
		return nil
	}
	return []*reading{&r}
}

func (in *inquiry) readingsOf(kind evidence.QuoteKind, q *evidence.Quote) (all []*reading) {
	signature, secret := in.quotedSignature(), recipe.Value(recipe.SecretValue)
	add := func(scheme *recipe.Recipe, req signing.Request) {
		all = append(all, &reading{scheme: scheme, request: req, signature: signature})
	}
	plain := func(name string, key *recipe.Expr, hash, encoding string) {
		add(plainRule(name, key, recipe.Text(q.Text), hash, encoding), signing.Request{})
	}
	switch kind {
	case evidence.AWSCanonical, evidence.AWSMessage:
		return in.awsReadings(q, signature)
	case evidence.AzureStorage:
		scheme := builtIn(azureStorage)
		if req, ok := azureRequest(q.Text, signature); ok && q.Server {
			add(withoutChecks(scheme), req)
			if v, err := in.verify(all[0], in.standIn()); err == nil && sameWords(string(v.Steps.Get(recipe.MessageStep).Bytes()), q.Text) {
				q.Text = string(v.Steps.Get(recipe.MessageStep).Bytes()) // with the line feeds that a log has lost
			} else {
				all = nil
			}
		}
		add(stringOnly(scheme, q.Text), signing.Request{})
	case evidence.Cloudinary:
		add(stringOnly(builtIn("cloudinary"), q.Text), signing.Request{})
	case evidence.AzureOther:
		// Service Bus takes as text a key that Cosmos DB, IoT Hub and Storage decode.
		plain("Azure", recipe.Decode("base64", secret), "sha256", "base64")
		if strings.Count(q.Text, "\n") == 1 {
			plain("Azure", secret, "sha256", "base64")
		}
	case evidence.S3V2:
		plain("S3 Signature Version 2", secret, "sha1", "base64")
	case evidence.Alibaba:
		plain("Alibaba Cloud", recipe.Join("&", secret, recipe.Text("")), "sha1", "base64")
	case evidence.Pusher:
		plain("Pusher", secret, "sha256", "hex")
	case evidence.AnyString:
		if hash, encoding, ok := infer.FormOf(signature); ok && len(in.schemesOf(in.bases()[0].request)) == 0 {
			plain("HMAC", secret, hash, encoding)
		}
	}
	return all
}

// plainRule returns a rule with no place in a request.
func plainRule(name string, key, message *recipe.Expr, hash, encoding string) *recipe.Recipe {
	keyStep := model.TextKey()
	keyStep.Value = key
	return &recipe.Recipe{
		ID: "custom", Name: name,
		Inputs: []recipe.Input{{ID: recipe.SecretValue, Label: "Secret", Secret: true, Required: true}},
		Steps:  append([]recipe.Step{{ID: recipe.MessageStep, Label: "String to sign", Value: message}, keyStep}, recipe.HMACSteps(hash, encoding)...),
	}
}

// quotedSignature returns the signature that goes with a string, or "".
func (in *inquiry) quotedSignature() string {
	if text := strings.TrimSpace(in.Signature); text != "" {
		return firstMAC(text)
	}
	if d := in.shown.Digests; d != nil && d[0].Role == evidence.Sent {
		return firstMAC(d[0].Text)
	}
	if macs := evidence.MACs(in.shown.Signature()); macs != nil {
		return macs[len(macs)-1]
	}
	if d := in.shown.Digests; d != nil && d[0].Role < evidence.Expected {
		return firstMAC(d[0].Text)
	}
	for _, b := range in.shown.Bodies {
		for name, value := range rawurl.Pairs(b.Text) {
			if isSignatureMAC(name, value) {
				return firstMAC(value)
			}
		}
	}
	return ""
}

// withText returns a scheme in which a step is fixed text.
func withText(scheme *recipe.Recipe, step, text string) *recipe.Recipe {
	r := (*recipe.Recipe)((*model.Recipe)(scheme).Clone())
	for i := range r.Steps {
		if r.Steps[i].ID == step {
			r.Steps[i].Value = recipe.Text(text)
		}
	}
	return r
}

// withoutChecks suits a scheme to a request that is known only as far as it is signed.
func withoutChecks(scheme *recipe.Recipe) *recipe.Recipe {
	r := *scheme
	r.Checks = slices.DeleteFunc(slices.Clone(r.Checks), func(c recipe.Check) bool { return c.Effect != model.Clue })
	return &r
}

// stringOnly returns a scheme that signs a string, and needs no request.
func stringOnly(scheme *recipe.Recipe, text string) *recipe.Recipe {
	r := withoutChecks(withText(scheme, recipe.MessageStep, text))
	r.Fields, r.Clock, r.Derived = nil, nil, nil
	r.Steps = slices.DeleteFunc(slices.Clone(r.Steps), func(s recipe.Step) bool { // what the string was made of
		return !(*model.Recipe)(r).Reaches(model.Ref(recipe.SignatureStep), model.IsStep(s.ID))
	})
	for i := range r.Inputs {
		r.Inputs[i].Required = r.Inputs[i].ID == recipe.SecretValue
	}
	return r
}

func sameWords(a, b string) bool { return slices.Equal(strings.Fields(a), strings.Fields(b)) }
