package recipe

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/rawurl"
	"github.com/signwright/signwright/signing"
)

// Inputs returns the inputs without those that are secret.
func (d *Redactor) Inputs(inputs signing.Inputs) signing.Inputs {
	public := signing.Inputs{}
	for _, input := range d.recipe.Inputs {
		if value, given := inputs[input.ID]; given && !input.Secret {
			public[input.ID] = d.Text(value)
		}
	}
	return public
}

// Request returns the request with Redacted in the place of each secret, and
// names those places. Beyond the scheme's own secrets it removes what is secret
// by its name, such as a cookie, a password or a bearer token.
func (d *Redactor) Request(req signing.Request) (redacted signing.Request, places []string) {
	note := func(place, before, after string) string {
		if before != after && !slices.Contains(places, place) {
			places = append(places, place)
		}
		return after
	}
	req.Headers = slices.Clone(req.Headers)
	for i, h := range req.Headers {
		req.Headers[i].Value = note("the "+h.Name+" header", h.Value, d.header(h))
	}
	req.URL = d.url(req.URL, note)
	body := d.body(string(req.Body), note)

	// Each secret is known by now, and may stand in other places too.
	for i, h := range req.Headers {
		req.Headers[i].Value = note("the "+h.Name+" header", h.Value, d.Text(h.Value))
	}
	req.URL = note("a secret in the URL", req.URL, d.Text(req.URL))
	req.Body = []byte(note("a secret in the body", body, d.Text(body)))
	return req, places
}

// hide returns the stand-in for a secret, and remembers the secret.
func (d *Redactor) hide(secret string) string {
	if secret != Redacted && len(d.spellings) < 1000 {
		d.learn(secret)
	}
	return Redacted
}

// noter records that a place changed, and returns its new text.
type noter func(place, before, after string) string

func (d *Redactor) header(h signing.Header) string {
	if text, ours := d.field(h.Name, h.Value); ours {
		return text
	}
	if strings.HasSuffix(strings.ToLower(h.Name), "authorization") {
		if kind, credentials, ok := strings.Cut(h.Value, " "); ok {
			return kind + " " + d.hide(credentials)
		}
		return d.hide(h.Value)
	}
	if secretByName(h.Name) && h.Value != "" {
		return d.hide(h.Value)
	}
	if strings.Contains(h.Value, "://") { // a Referer repeats a URL's secrets
		return d.url(h.Value, func(_, _, after string) string { return after })
	}
	return h.Value
}

// field redacts text that fits one of the scheme's own fields.
func (d *Redactor) field(name, text string) (redacted string, ours bool) {
	for _, f := range d.recipe.Fields {
		if !slices.ContainsFunc(f.names(), func(own string) bool { return strings.EqualFold(own, name) }) {
			continue
		}
		values, fits := f.parse(text)
		if !fits {
			continue
		}
		redacted = text
		t, shown := f.template(), map[string]string{}
		for _, v := range values {
			shown[v.id] = v.written
		}
		for _, v := range values {
			switch input, _ := d.recipe.Input(v.id); {
			case !input.Secret && (v.id != SignatureValue || d.recipe.HasMAC() && !joinsKeys(v.value)):
			case f.Separator == "":
				shown[v.id] = Redacted
				redacted = t.fill(shown)
			case v.written != "":
				before := t[slices.Index(t, v.id)-1]
				before = before[max(len(before)-2, 0):] // enough to tell a short value from other text
				redacted = strings.ReplaceAll(redacted, before+v.written, before+Redacted)
			}
		}
		return d.foreignItems(f, redacted), true
	}
	return text, false
}

// foreignItems redacts the items of a list that are not the scheme's own, and are secret by their name.
func (d *Redactor) foreignItems(f Field, text string) string {
	if f.Separator == "" {
		return text
	}
	word, own := f.items()
	list, _ := template{word}.afterPrefix(text)
	for _, item := range f.split(list) {
		_, value, _ := strings.Cut(item, "=")
		if value = strings.Trim(value, `" `); value != "" && secretByName(itemName(item)) && !hasItem(own, item) {
			at := strings.LastIndex(item, value)
			text = strings.Replace(text, item, item[:at]+d.hide(rawurl.Unescape(value))+item[at+len(value):], 1)
		}
	}
	return text
}

func (d *Redactor) url(raw string, note noter) string {
	if user := rawurl.Split(raw).User; user != "" {
		raw = note("the user in the URL", raw, strings.Replace(raw, user+"@", d.hide(user)+"@", 1))
	}
	raw, fragment, hasFragment := strings.Cut(raw, "#")
	if path, query, ok := strings.Cut(raw, "?"); ok {
		raw = path + "?" + d.params(query, note)
	}
	if hasFragment {
		raw += "#" + d.params(fragment, note)
	}
	return raw
}

func (d *Redactor) params(query string, note noter) string {
	pairs := strings.Split(query, "&")
	for i, pair := range pairs {
		name, value, _ := strings.Cut(pair, "=")
		plainName, plain := rawurl.UnescapeForm(name[strings.LastIndexByte(name, '?')+1:]), rawurl.UnescapeForm(value)
		text, ours := d.field(plainName, plain)
		if value != "" && (ours && text != plain || !ours && (secretByName(plainName) || d.leadsToSecret(plain))) {
			pairs[i] = note("the "+plainName+" parameter", pair, name+"="+d.hide(plain))
		}
	}
	return strings.Join(pairs, "&")
}

// leadsToSecret reports whether a parameter's value is a URL that holds a
// secret, as a callback's may. One that is nested too deeply to search counts.
func (d *Redactor) leadsToSecret(value string) bool {
	if !strings.Contains(value, "://") {
		return false
	}
	d.nesting++
	defer func() { d.nesting-- }()
	return d.nesting > 4 || d.url(value, func(_, _, after string) string { return after }) != value
}

func secretByName(name string) bool {
	if len(name) > 64 {
		return false
	}
	plain := strings.Map(func(r rune) rune {
		if r > '~' || !rawurl.Alphanumeric(byte(r)) {
			return -1
		}
		return r
	}, strings.ToLower(name))
	return slices.ContainsFunc([]string{
		"token", "secret", "secretkey", "secretaccesskey", "signingkey", "apikey", "privatekey", "machinekey", "authkey",
		"subscriptionkey", "password", "passwd", "passphrase", "cookie", "session", "sessionid", "credential", "credentials", "auth", "jwt",
	}, func(ending string) bool { return strings.HasSuffix(plain, ending) })
}
