// Package webhook builds the recipes of webhooks, which differ in little.
package webhook

import (
	"strings"

	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// Spec is what one vendor's webhooks do not share with the others.
type Spec struct {
	ID, Name, Summary, Rule string
	Traps                   string // one to a line
	Secret, SecretHelp      string // the secret's label, and where to find it
	// The message is Prefix, the time and the body, with Separator between them.
	// With no TimeFormat it is the body alone.
	Prefix, Separator string
	TimeFormat        TimeFormat
	Window            string // in seconds, either way
	MessageNote       string
	Encoding          string
	// Headers are lines of "Name: template". Any that holds the signature detects the scheme.
	Headers                    string
	ExampleSecret, ExampleBody string
}

// Recipe returns an HMAC-SHA256 with the secret as a text key.
func (s *Spec) Recipe() *Recipe {
	r := &Recipe{ID: s.ID, Name: s.Name, Detect: Any()}
	r.About = About{Group: "Webhooks", Summary: s.Summary, Rule: s.Rule, Traps: strings.Split(s.Traps+
		"\nVerify the raw body. JSON or a form that was parsed and written again is no longer the bytes that were signed.", "\n")}
	r.Inputs = []Input{{ID: SecretValue, Label: s.Secret, Help: s.SecretHelp, Secret: true, Required: true}}

	message, note := Body(), "The body, byte for byte."
	if s.TimeFormat != "" {
		r.Clock = &Clock{Format: s.TimeFormat}
		message, note = Join(s.Separator, Value(TimeValue), Body()), s.MessageNote
	}
	if s.Prefix != "" {
		message.Args = append([]*Expr{Text(s.Prefix)}, message.Args...)
	}
	if s.Window != "" {
		r.Clock.MaxAge, r.Clock.MaxAhead = Text(s.Window), Text(s.Window)
	}
	r.Steps = append([]Step{{ID: MessageStep, Label: "Message to sign", Note: note, Value: message}}, TextKeySteps("sha256", s.Encoding)...)

	for line := range strings.SplitSeq(s.Headers, "\n") {
		f := Field{In: InHeader}
		f.Name, f.Value, _ = strings.Cut(line, ": ")
		if r.Fields = append(r.Fields, f); f.Holds(SignatureValue) {
			r.Detect.Args = append(r.Detect.Args, Header(f.Name))
		}
	}
	r.Example = Example{
		Request: signing.Request{
			Method: "POST", URL: "https://example.com/hooks/" + s.ID,
			Headers: signing.Headers{{Name: "Content-Type", Value: "application/json"}}, Body: []byte(s.ExampleBody),
		},
		Inputs: signing.Inputs{SecretValue: s.ExampleSecret}, Time: "2026-01-15T12:00:00Z", Source: OurExample,
	}
	return r
}

// EitherHeader makes the two headers of r's last two fields stand for each
// other. Signing writes those that the request has, or else the first.
func EitherHeader(r *Recipe) {
	first, second := &r.Fields[len(r.Fields)-2], &r.Fields[len(r.Fields)-1]
	second.When = Header(second.Name)
	first.When = Any(Header(first.Name), Not(second.When))
}
