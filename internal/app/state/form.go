// Package state is the playground without a browser: what was entered, what each
// action does to it, and the outcome to show.
package state

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// Mode is what the playground does with the request.
type Mode string

// The modes.
const (
	Sign   Mode = "sign"
	Verify Mode = "verify"
)

// Form is all that decides what a scheme's page shows.
type Form struct {
	Scheme *recipe.Recipe
	// Custom means that Scheme is the user's own. While its text has a RecipeErr, Scheme is the last that had none.
	Custom    bool
	RecipeErr *signing.Error
	Mode      Mode
	// Text holds each control but the body, by name: "method", "url", "headers",
	// "time", "now", "signature", "location" and the ids of the inputs.
	Text map[string]string
	Body Body
	// Theirs is the string that the user's code signed.
	Theirs Body
	// Pins says, for "time" and "now", whether the user pinned it or let it go.
	Pins map[string]bool
	// Seed makes the nonce, which so stays put from one keystroke to the next.
	Seed [32]byte
	// Views holds each choice of display: a step's encoding, the shell, the language.
	Views  map[string]string
	Reveal bool
	// Public means that the keys were declared a public example, so that what is shared may hold them.
	Public bool

	// Pasted is what the request was filled from, and Fix what the page has put right in it.
	Pasted *Pasted
	Fix    Fix

	edited bool   // the user has typed in the request
	link   string // the check of the link that it came from
	// typed names the controls that the user has changed.
	typed map[string]bool
	// arrived is the request as a paste or a link gave it.
	arrived  *wire
	setAside *setAside
	demo     demo
	// verifyInputs are those of the scheme in verifyInputsOf. Each drawing asks for them many times.
	verifyInputs   []recipe.Input
	verifyInputsOf *recipe.Recipe
}

// Example returns a form filled with a scheme's example.
func Example(r *recipe.Recipe) *Form {
	f := &Form{Scheme: r, Mode: Sign, Pins: map[string]bool{}, Views: map[string]string{}, typed: map[string]bool{}}
	f.Text = map[string]string{"time": r.Example.Time, "now": r.Example.Time}
	for _, input := range r.Inputs {
		f.Text[input.ID] = input.Default
	}
	maps.Copy(f.Text, r.Example.Inputs)
	f.SetRequest(r.Example.Request)
	return f
}

// SetRequest puts a request into the controls.
func (f *Form) SetRequest(req signing.Request) {
	f.setHead(req)
	f.Body = NewBody(req.Body, "")
}

func (f *Form) setHead(req signing.Request) {
	f.Text["method"], f.Text["url"], f.Text["headers"] = req.Method, req.URL, HeaderLines(req.Headers)
}

// Exact returns the bytes behind a control whose line ends matter, or nil for any other.
func (f *Form) Exact(name string) *Body {
	switch name {
	case "body":
		return &f.Body
	case TheirMessage:
		return &f.Theirs
	}
	return nil
}

// Shown returns the text that a control holds.
func (f *Form) Shown(name string) string {
	switch b := f.Exact(name); {
	case name == RecipeText && f.Text[name] == "" && f.RecipeErr == nil:
		f.Text[name] = RuleText(f.Scheme) // only the editor needs it printed
		return f.Text[name]
	case b == nil:
		return f.Text[name]
	case b.Editable():
		return b.Shown()
	}
	return ""
}

// HeaderLines writes headers one to a line.
func HeaderLines(headers signing.Headers) string {
	lines := make([]string, len(headers))
	for i, h := range headers {
		lines[i] = h.Name + ": " + h.Value
	}
	return strings.Join(lines, "\n")
}

// Request reads the request from the controls. Blank lines among the headers do not count.
func (f *Form) Request() (signing.Request, error) {
	req := signing.Request{Method: f.Text["method"], URL: f.Text["url"], Body: f.Body.Bytes}
	number := 0
	for line := range strings.Lines(f.Text["headers"]) {
		number++
		name, value, ok := strings.Cut(strings.TrimRight(line, "\r\n"), ":")
		if name = strings.TrimSpace(name); name == "" && !ok {
			continue
		}
		if !ok || name == "" || strings.ContainsAny(name, " \t") {
			return req, signing.ErrInvalid.At("headers",
				"Line %d is not “Name: value”. If it belongs to the line above, join them: a header's value cannot hold a line feed.", number)
		}
		req.Headers = append(req.Headers, signing.Header{Name: name, Value: strings.Trim(value, " \t")})
	}
	return req, req.CheckLimits()
}

// Asked returns the inputs that have a control in this mode.
func (f *Form) Asked() []recipe.Input {
	if f.Mode != Verify {
		return f.Scheme.Inputs
	}
	if f.verifyInputsOf != f.Scheme {
		f.verifyInputs, f.verifyInputsOf = f.Scheme.VerifyInputs(), f.Scheme
	}
	return f.verifyInputs
}

// Inputs returns the values of those inputs. An empty control means "not
// given", unless it was emptied of a default.
func (f *Form) Inputs() signing.Inputs {
	inputs := signing.Inputs{}
	for _, input := range f.Asked() {
		if value := f.Text[input.ID]; value != "" || input.Default != "" {
			inputs[input.ID] = value
		}
	}
	return inputs
}

// inputsOf returns the Inputs of a form that has a scheme, a mode and some text in its controls.
func inputsOf(r *recipe.Recipe, mode Mode, text map[string]string) signing.Inputs {
	return (&Form{Scheme: r, Mode: mode, Text: text}).Inputs()
}

// SigningInputs returns the inputs that would sign the request: when verifying,
// those that it carries as well as those that were typed.
func (f *Form) SigningInputs() signing.Inputs {
	req, _ := f.Request()
	if reading, err := f.Scheme.Read(req, f.Inputs()); err == nil && f.Mode == Verify {
		return reading.Values
	}
	return f.Inputs()
}

// OwnKeys reports whether any key is another than the example's.
func (f *Form) OwnKeys() bool {
	return slices.ContainsFunc(f.Scheme.Inputs, func(input recipe.Input) bool {
		return (input.Secret || input.ID == recipe.KeyIDValue) && f.Text[input.ID] != f.Scheme.Example.Inputs[input.ID]
	})
}

// Masked reports whether secrets are hidden. Example keys never are.
func (f *Form) Masked() bool { return !f.Reveal && (f.OwnKeys() || f.Text[AskOthers] != "") }

// Redactor returns the redactor for a request and every secret in the form.
func (f *Form) Redactor(req signing.Request) *recipe.Redactor { return f.Scheme.Redactor(req, f.Text) }

// HoldSecrets reports whether the "url" and the "headers" controls show a secret that is to be masked.
func (f *Form) HoldSecrets() (url, headers bool) {
	if !f.Masked() {
		return false, false
	}
	req, _ := f.Request()
	redactor := f.Redactor(req)
	return redactor.Text(f.Text["url"]) != f.Text["url"], redactor.Text(f.Text["headers"]) != f.Text["headers"]
}

// TimeControl names the control that holds the time in this mode.
func (f *Form) TimeControl() string {
	if f.Mode == Verify {
		return "now"
	}
	return "time"
}

// Follows reports whether the time follows the clock: with the user's own keys
// it does, so that what they copy is not stale, unless they pin it.
func (f *Form) Follows() bool {
	if pinned, chosen := f.Pins[f.TimeControl()]; chosen {
		return !pinned
	}
	return f.OwnKeys()
}

// Time reads the time control, and says how it read it. An empty one means now.
func (f *Form) Time(now time.Time) (t time.Time, how string, err error) {
	text := f.Text[f.TimeControl()]
	if f.Follows() || strings.TrimSpace(text) == "" || f.Scheme.Clock == nil {
		return now, "", nil
	}
	if t, how, err = timefmt.ParseTyped(text); err != nil {
		return t, "", signing.ErrInvalid.At(f.TimeControl(), "%s", err.Error())
	}
	return t, how, nil
}

// Controls returns the names of the controls that can have a message beside them.
func (f *Form) Controls() []string {
	names := []string{"method", "url", "headers", "body"}
	for _, input := range f.Asked() {
		names = append(names, input.ID)
	}
	if f.Custom {
		names = append(names, RecipeText)
	}
	if f.Scheme.Clock != nil {
		names = append(names, f.TimeControl())
	}
	switch {
	case f.Mode == Verify:
		names = append(names, "signature", TheirMessage, AskComputed, AskOthers, AskReply)
	case f.Scheme.Redirects:
		names = append(names, "location")
	}
	return names
}
