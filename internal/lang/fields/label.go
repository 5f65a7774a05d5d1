package fields

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/structured"
	"github.com/signwright/signwright/signing"
)

// maxLabels bounds the signatures that verifying tries in one request.
const maxLabels = 16

// Shape is a field's whole text, with blanks for its values.
func (f Field) Shape() string {
	return strings.TrimPrefix(f.Label+"=", "=") + strings.ReplaceAll(f.Value, model.Percent, "")
}

// addMember reads the first member of a field that has a Label.
func (c *Carried) addMember(f *Field, text string) {
	members, _ := structured.Dictionary(text)
	var values []Found
	if members != nil {
		values, _ = f.parseMember(members[0])
	}
	if values == nil {
		c.Misshapen = f
		_, rest, _ := strings.Cut(text, "=")
		if f.Holds(model.SignatureValue) {
			c.Signatures = append(c.Signatures, strings.Trim(rest, `:"`))
		}
	}
	c.take(values)
}

// parseMember returns the values in a member. It is not ours if it has another
// value for a parameter that the field fixes.
func (f Field) parseMember(member structured.Item) (values []Found, ours bool) {
	ours = true
	for i, item := range strings.Split(f.Value, ";") {
		sent := member
		if i > 0 {
			var key string
			key, item, _ = strings.Cut(item, "=")
			sent = member.Params.Get(key)
		}
		t := ParseTemplate(item)
		ours = ours && (len(t) > 1 || sent.Value == "" || sent.Text() == strings.Trim(item, `"`))
		switch matched, ok := t.match(sent.Value, nil); {
		case !ok && i == 0:
			return nil, ours
		case sent.Value == "":
		case isQuoted(t):
			values = append(values, Found{t[1], sent.Text(), sent.Value})
		case ok:
			values = append(values, matched...)
		}
	}
	return values, ours
}

// isQuoted reports whether a template ends in a string that is its one value.
func isQuoted(t Template) bool { return len(t) == 3 && strings.HasSuffix(t[0], `"`) && t[2] == `"` }

// ByLabel returns the request once for each label that holds a signature of the
// scheme, with that label's members first. A request with no labels comes back as it is.
func ByLabel(all []Field, req signing.Request, keyID string) ([]signing.Request, []signing.Warning, error) {
	fields := slices.DeleteFunc(slices.Clone(all), func(f Field) bool { return f.Label == "" })
	normal, _, err := req.Normalize()
	if err != nil {
		return nil, nil, err
	}
	req.Headers = normal.Headers // the rest is normalized later, with its warnings
	var dictionaries []structured.Items
	for _, f := range fields {
		members, _ := structured.Dictionary(f.Texts(req)...)
		if dictionaries = append(dictionaries, members); len(members) > maxLabels {
			return nil, nil, signing.ErrTooLarge.At("headers", "The %s has more labels than the limit of %d.", f.Describe(), maxLabels)
		}
	}
	if len(fields) == 0 || dictionaries[0] == nil {
		return []signing.Request{req}, nil, nil
	}
	var requests []signing.Request
	var skipped []signing.Warning
	for _, member := range dictionaries[0] {
		switch arranged, fault := putFirst(member.Key, req, fields, dictionaries); {
		case fault != "":
			skipped = append(skipped, signing.Warning{Code: "label-skipped", Field: "headers", Refusal: true, Message: "The label " + member.Key + " is skipped: " + fault + "."})
		case keyID != "" && Read(arranged, fields).Values[model.KeyIDValue] == keyID:
			requests = append([]signing.Request{arranged}, requests...)
		default:
			requests = append(requests, arranged)
		}
	}
	if requests != nil {
		return requests, nil, nil
	}
	for _, f := range fields {
		req = f.Remove(req)
	}
	return []signing.Request{req}, skipped, nil
}

// putFirst moves a label to the front of each dictionary, or says why it is not the scheme's.
func putFirst(label string, req signing.Request, fields []Field, dictionaries []structured.Items) (_ signing.Request, fault string) {
	for i, f := range fields {
		if dictionaries[i] == nil {
			continue
		}
		member := dictionaries[i].Get(label)
		if member.Value == "" {
			return req, "the " + f.Describe() + " lacks it"
		}
		if _, ours := f.parseMember(member); !ours {
			return req, "its parameters, such as the algorithm, are not this scheme's"
		}
		others := slices.DeleteFunc(slices.Clone(dictionaries[i]), func(other structured.Item) bool { return other.Key == label })
		req.Headers = f.Remove(req).Headers.With(f.Name, append(structured.Items{member}, others...).String())
	}
	return req, ""
}
