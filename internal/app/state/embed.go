package state

import (
	"cmp"
	"encoding/base64"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// An embed is set up by its element's attributes, which reach the frame as the
// parameters in its address's fragment.

// inputAttributes are the inputs that have attributes of their own. The rest go in "inputs".
var inputAttributes = map[string]string{"key-id": recipe.KeyIDValue, "secret": recipe.SecretValue, "token": "token", "nonce": recipe.NonceValue}

// framedExample is the Source of an example that attributes have changed.
const framedExample = "These are example keys. Enter your own: they stay in this frame."

// readAttributes sets apart the theme and drops the accent, both of which the frame's script applies.
func readAttributes(fragment string) (attributes map[string]string, theme string) {
	attributes = map[string]string{}
	for _, param := range rawurl.Params(fragment) {
		attributes[param.Name] = param.Value
	}
	theme = attributes["theme"]
	delete(attributes, "theme")
	delete(attributes, "accent")
	return attributes, theme
}

// KeepAs takes the form, as it is, for what an embed's attributes ask for.
func (p *Playground) KeepAs(fragment string) { p.attributes, _ = readAttributes(fragment) }

// Configure makes an embed's attributes the example of the scheme with an id.
func (p *Playground) Configure(id, fragment string) {
	attributes, theme := readAttributes(fragment)
	if p.Form != nil && p.attributes != nil && maps.Equal(attributes, p.attributes) {
		return // a change of theme or accent keeps what the reader typed
	}
	p.attributes = attributes
	f, err := p.embedded(id, attributes)
	p.Form, p.done, p.undone = f, nil, nil
	if p.Reset(); f.Custom && err == nil {
		p.Form.Text["signature"] = attributes["signature"] // a recipe's example has no place for it
	}
	p.applyDisplay(p.Form)
	switch mode := strings.ToLower(attributes["mode"]); {
	case err != nil:
		p.Notices["link"] = Notice{Message: "This embed is set up wrongly, so it shows the built-in example. " + err.Error(), Error: true}
	case mode == string(Verify):
		p.SetMode(Verify)
	case mode != "" && mode != string(Sign):
		p.Notices["link"] = Notice{Message: "The mode of this embed must be sign or verify.", Error: true}
	}
	if fault := displayFault(attributes); fault != nil && err == nil {
		p.Notices["link"] = Notice{Message: fault.Error(), Error: true}
	}
	if !slices.Contains([]string{"", "auto", "light", "dark"}, strings.ToLower(theme)) {
		p.Notices["link"] = Notice{Message: "The theme of this embed must be light, dark or auto.", Error: true}
	}
}

// embedded returns the form that attributes ask for or, with an error, a built-in one.
func (p *Playground) embedded(id string, attributes map[string]string) (*Form, error) {
	f, err := formFor(id)
	if err != nil {
		return customForm(blank()), err
	}
	if _, given := attributes["recipe-src"]; given { // embed.js would have fetched it
		return f, signing.ErrInvalid.At("", "A plain iframe cannot have recipe-src. Put the recipe's text in recipe, or use the signwright-playground element.")
	}
	if text := attributes["recipe"]; text != "" {
		r, err := recipe.Parse([]byte(text))
		if err != nil {
			return f, err
		}
		f = customForm(r)
	}
	configured, builtIn := *f.Scheme, f.Scheme.Example
	configured.Example, err = exampleFrom(f.Scheme, attributes)
	if f.Scheme = &configured; f.Custom && err == nil {
		err = keepValid(&configured.Example, builtIn)
	}
	return f, err
}

// keepValid holds a custom scheme's example to the rules for recipes, which are
// stricter than the controls: a recipe that breaks one never signs.
func keepValid(example *recipe.Example, builtIn recipe.Example) error {
	t, _, err := timefmt.ParseTyped(example.Time)
	if err != nil {
		*example = builtIn
		return signing.ErrInvalid.At("", "%s", err)
	}
	example.Time = exampleTime(t)
	delete(example.Inputs, "signature")
	return nil
}

// exampleFrom returns the scheme's example with attributes laid over it, or as it is with an error.
func exampleFrom(r *recipe.Recipe, attributes map[string]string) (recipe.Example, error) {
	if version := attributes["v"]; version != "" && version != "1" {
		return r.Example, signing.ErrInvalid.At("", "Its address was made by a newer Signwright.")
	}
	f, example := Example(r), r.Example
	for _, name := range []string{"method", "url", "headers"} {
		if value, given := attributes[name]; given {
			f.Text[name] = value
		}
	}
	req, err := f.Request()
	if body, given := attributes["body"]; given {
		req.Body = []byte(body)
	} else if method := strings.ToUpper(req.Method); method == "GET" || method == "HEAD" || method == "DELETE" && attributes["method"] != "" {
		req.Body = nil // the example's body was for another method
	}
	if encoded, given := attributes["body-base64"]; given && err == nil {
		if req.Body, err = base64.StdEncoding.DecodeString(encoded); err != nil {
			err = signing.ErrInvalid.At("", "Its body-base64 is not Base64.")
		}
	}
	if err == nil {
		example.Inputs, err = inputsFrom(r, attributes)
	}
	if err != nil {
		return r.Example, err
	}
	example.Request, example.Time = req, cmp.Or(strings.TrimSpace(attributes["time"]), example.Time)
	if !sameSecrets(r, example.Inputs, r.Example.Inputs) {
		example.Source = borrowedKeys
	} else if slices.ContainsFunc(slices.Collect(maps.Keys(attributes)), changesExample) {
		example.Source = framedExample
	}
	return example, nil
}

func changesExample(attribute string) bool {
	return !slices.Contains([]string{"v", "mode", "sections", "language", "framework", "public-example"}, attribute)
}

func inputsFrom(r *recipe.Recipe, attributes map[string]string) (signing.Inputs, error) {
	given := map[string]string{}
	if text := attributes["inputs"]; text != "" {
		value, _ := jsontree.Parse([]byte(text))
		members, ok := value.(jsontree.Object)
		for _, member := range members {
			if given[member.Name], ok = member.Value.(string); !ok {
				break
			}
		}
		if !ok {
			return nil, signing.ErrInvalid.At("", `Its inputs must be a JSON object of strings, such as {"placement":"query"}.`)
		}
	}
	for attribute, id := range inputAttributes {
		if value, ok := attributes[attribute]; ok {
			given[id] = value
		}
	}
	inputs := signing.Inputs{}
	maps.Copy(inputs, r.Example.Inputs)
	for id, value := range given {
		if _, known := r.Input(id); !known {
			return nil, signing.ErrInvalid.At("", "%s has no input %.40q.", r.Name, id)
		}
		inputs[id] = value
	}
	if signature := attributes["signature"]; signature != "" {
		inputs["signature"] = signature // Example fills the control of that name
	}
	return inputs, nil
}

// attributes returns those of an embed that shows the form's request. Unless the user's
// keys are Public the example's take their place, so a signed request is signed anew with them.
func (f *Form) attributes() (attributes []rawurl.Param, v *publicForm, err error) {
	req, err := f.Request()
	if err != nil {
		return nil, nil, err
	}
	keeps := f.keepsSignature(req)
	if !keeps {
		req = f.unsigned(req)
	}
	if v, err = f.publicForLink(req); err != nil {
		return nil, nil, err
	}
	public := len(v.keys) > 0
	if keeps && public && f.Follows() { // an embed's clock stands still, so it stops at the request's time
		if t := f.carriedTime(req); !t.IsZero() {
			v.time = exampleTime(t)
		}
	}
	req, example := v.request, Example(v.recipe)
	maps.DeleteFunc(v.inputs, func(id, value string) bool {
		return value == example.Text[id] || id == recipe.KeyIDValue && !public || id == recipe.NonceValue && value == ""
	})
	if !keeps || !public {
		v.signature = ""
	}
	add := func(name, value, builtIn string) {
		if value != builtIn {
			attributes = append(attributes, rawurl.Param{Name: name, Value: value})
		}
	}
	if f.Custom {
		add("recipe", string(jsontree.Write(recipeValue(v.recipe), "")), "")
	}
	add("mode", string(f.Mode), string(Sign))
	add("method", req.Method, example.Text["method"])
	add("url", req.URL, example.Text["url"])
	add("headers", HeaderLines(req.Headers), example.Text["headers"])
	switch body := string(req.Body); {
	case body == string(example.Body.Bytes) && (body == "" || req.Method == example.Text["method"]):
	case utf8.ValidString(body) && !strings.ContainsAny(body, "\r\x00"): // which HTML would change
		attributes = append(attributes, rawurl.Param{Name: "body", Value: body})
	default:
		add("body-base64", base64.StdEncoding.EncodeToString(req.Body), "")
	}
	if strings.TrimSpace(v.time) != "" {
		if _, _, err := f.Time(time.Time{}); err != nil {
			return nil, nil, err
		}
		add("time", v.time, v.recipe.Example.Time)
	}
	add("signature", v.signature, "")
	inputs := maps.Clone(v.inputs)
	if public {
		for id := range secretsAmong(v.recipe, example.Text) {
			inputs[id] = "" // a key that the form lacks must not come from the example
		}
		maps.Copy(inputs, v.keys)
		for _, name := range []string{"key-id", "secret", "token"} {
			if value, given := inputs[inputAttributes[name]]; given {
				attributes = append(attributes, rawurl.Param{Name: name, Value: value})
				delete(inputs, inputAttributes[name])
			}
		}
		add("public-example", "true", "")
	}
	add("inputs", string(jsontree.Write(object(inputs), "")), "{}")
	return attributes, v, nil
}

// keepsSignature reports whether a request was signed elsewhere with what may be
// the embed's keys, and has a signature that may be shown.
func (f *Form) keepsSignature(req signing.Request) bool {
	if f.Public && len(secretsAmong(f.Scheme, f.Text)) > 0 {
		return !f.SignedHere()
	}
	if f.Mode != Verify || !f.hasSchemesKeys() || f.SignedHere() || f.Body.Size > MaxLink {
		return false
	}
	redactor, values := f.Redactor(req), f.publicValues(req, nil)
	head := f.Text["url"] + "\n" + f.Text["headers"]
	for _, value := range values {
		head = strings.NewReplacer(value, "", rawurl.Escape(value), "").Replace(head)
	}
	if redactor.Text(head) != head { // it was signed with other keys
		return false
	}
	req, _ = redactAllBut(redactor, req, values)
	reading, err := f.Scheme.Read(req, nil)
	return err != nil || !slices.Contains(reading.Signatures, recipe.Redacted)
}
