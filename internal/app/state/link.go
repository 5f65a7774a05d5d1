package state

import (
	"crypto/sha256"
	"encoding/base64"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// A share link's fragment is "v<version>.<payload>.<check>". The payload is JSON
// in URL-safe Base64, and the check the start of its SHA-256, so that a link that
// a chat program has cut or changed is never taken for another request.
const (
	linkVersion = 1
	// MaxLink is the longest fragment that is written or read.
	MaxLink = 64 << 10
)

var errTooLong = signing.ErrTooLarge.At("", "The request is too large for a link, whose limit is %d KiB. Shorten its body.", MaxLink>>10)

// Link returns the fragment of a link that restores the form, without its keys unless they are Public.
func (f *Form) Link() (Shared, error) {
	req, err := f.Request()
	if err != nil {
		return Shared{}, err
	}
	v, err := f.publicForLink(req)
	if err != nil {
		return Shared{}, err
	}
	payload := base64.RawURLEncoding.EncodeToString(jsontree.Write(f.payload(v), ""))
	fragment := "v" + strconv.Itoa(linkVersion) + "." + payload + "." + check(payload)
	if len(fragment) > MaxLink {
		return Shared{}, errTooLong
	}
	return v.shared(f, "link", fragment), nil
}

// payload returns what a link holds, as jsontree.Parse would give it back.
func (f *Form) payload(v *publicForm) jsontree.Object {
	text := map[string]string{"method": v.request.Method, "url": v.request.URL, "headers": HeaderLines(v.request.Headers), "signature": v.signature, "time": v.time}
	maps.DeleteFunc(text, func(_, value string) bool { return value == "" })
	var scheme any = f.Scheme.ID
	if f.Custom {
		scheme = recipeValue(v.recipe)
	}
	link := append(object(text), jsontree.NewObject(
		"scheme", scheme, "mode", string(f.Mode), "body", base64.StdEncoding.EncodeToString(v.request.Body), "inputs", object(v.inputs),
		"exampleKeys", v.exampleKeys, "leftOut", leftOutValue(v.leftOut),
	)...)
	if len(v.keys) > 0 {
		link = append(link, jsontree.Member{Name: "publicKeys", Value: object(v.keys)})
	}
	return link
}

func check(payload string) string {
	sum := sha256.Sum256([]byte(payload))
	return base64.RawURLEncoding.EncodeToString(sum[:6])
}

// IsLink reports whether a fragment is meant as a share link.
func IsLink(fragment string) bool {
	return len(fragment) > 1 && fragment[0] == 'v' && '0' <= fragment[1] && fragment[1] <= '9'
}

// OpenLink shows what a share link holds, or says why it cannot.
// A link that is opened again, as by Back or a reload, keeps what was typed into it.
func (p *Playground) OpenLink(fragment string) {
	f, leftOut, err := readLink(fragment)
	if err != nil {
		p.Notices["link"] = Notice{Message: err.Error(), Error: true}
		return
	}
	if f.link = check(fragment); p.SchemeID() != f.PageID() {
		p.Open(f.PageID())
	}
	if p.Form.link == f.link {
		return
	}
	p.remember(f.PageID(), "Opened the link")
	p.Form = f
	message := "This request came from a link."
	if f.Public {
		message = "This request came from a link, with keys that its sender calls a public example."
	}
	if len(leftOut) > 0 {
		message += " Left out of it: " + strings.Join(leftOut, ", ") + "."
	}
	if req, _ := f.Request(); strings.Contains(req.URL+f.Text["headers"]+string(req.Body)+f.Text["signature"]+string(f.Scheme.JSON()), recipe.Redacted) {
		message += " Put the real values in the place of " + recipe.Redacted + " wherever they are signed."
	}
	p.Notices["link"] = Notice{Message: message}
	f.arriveByLink(p.Now())
	p.reseed()
	p.Tick()
}

func readLink(fragment string) (*Form, []string, error) {
	link, err := unpack(fragment)
	if err != nil {
		return nil, nil, err
	}
	return readPayload(link)
}

// readPayload is the opposite of payload: it returns the form, and the names of what was left out.
func readPayload(link jsontree.Object) (*Form, []string, error) {
	f, err := formFor(link.Get("scheme"))
	if err != nil {
		return nil, nil, err
	}
	text := func(name string) string { return jsontree.Field[string](link, name) }
	body, err := base64.StdEncoding.DecodeString(text("body"))
	if err != nil {
		return nil, nil, errDamaged
	}
	r := f.Scheme
	if text("mode") == string(Verify) {
		f.Mode = Verify
	}
	inputs, keys, exampleKeys := table(link, "inputs"), table(link, "publicKeys"), jsontree.Field[bool](link, "exampleKeys")
	for _, input := range r.Inputs {
		if value, given := inputs[input.ID]; given && !input.Secret {
			f.Text[input.ID] = value
		} else if key := keys[input.ID]; key != "" {
			f.Text[input.ID], f.Public = key, true
		} else if !exampleKeys {
			f.Text[input.ID] = input.Default
		}
	}
	if f.Public || exampleKeys { // an embed's example may have a key id of its own
		f.borrowKeys()
	}
	for _, name := range []string{"method", "url", "headers", "signature"} {
		f.Text[name] = text(name)
	}
	f.Body, f.edited = NewBody(body, ""), true
	if f.Pins[f.TimeControl()] = text("time") != ""; text("time") != "" {
		f.Text[f.TimeControl()] = text("time")
	}
	if exampleKeys && text("time") == r.Example.Time {
		clear(f.Pins) // the example's own time, which gives way to the clock with one's own keys
	}
	return f, readLeftOut(link), nil
}

var errDamaged = signing.ErrInvalid.At("", "This link is damaged: part of it was probably cut off or changed on the way. Ask for it again.")

func unpack(fragment string) (jsontree.Object, error) {
	if len(fragment) > MaxLink {
		return nil, signing.ErrTooLarge.At("", "This link is longer than the limit of %d KiB, so it was not opened.", MaxLink>>10)
	}
	// A sentence's last mark often ends up in a link.
	pieces := strings.Split(strings.TrimRight(fragment, ".,;:!?)]>'\" "), ".")
	if version, err := strconv.Atoi(strings.TrimPrefix(pieces[0], "v")); err == nil && version > linkVersion {
		return nil, signing.ErrInvalid.At("", "This link was made by a newer Signwright (format %d). Reload to update, or open it on the site that made it.", version)
	}
	if len(pieces) != 3 || pieces[0] != "v1" || pieces[2] != check(pieces[1]) {
		return nil, errDamaged
	}
	payload, err := base64.RawURLEncoding.DecodeString(pieces[1])
	if err != nil {
		return nil, errDamaged
	}
	value, _ := jsontree.Parse(payload)
	if link, ok := value.(jsontree.Object); ok {
		return link, nil
	}
	return nil, errDamaged
}

// object writes some texts in the order of their names, and table reads them back.
func object(m map[string]string) jsontree.Object {
	o := jsontree.Object{}
	for _, name := range slices.Sorted(maps.Keys(m)) {
		o = append(o, jsontree.Member{Name: name, Value: m[name]})
	}
	return o
}

func table(parent any, name string) map[string]string {
	m := map[string]string{}
	for _, member := range jsontree.Field[jsontree.Object](parent, name) {
		m[member.Name], _ = member.Value.(string)
	}
	return m
}

func leftOutValue(places []string) []any {
	return jsontree.List(places, func(place string) any { return place })
}

func readLeftOut(parent jsontree.Object) (places []string) {
	for _, item := range jsontree.Field[[]any](parent, "leftOut") {
		place, _ := item.(string)
		places = append(places, place)
	}
	return places
}
