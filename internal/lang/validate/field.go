package validate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/secrecy"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/timefmt"
)

// framingHeaders say where a request goes and where it ends, so they are the client's to write.
var framingHeaders = strings.Fields("host content-length transfer-encoding connection upgrade")

func (v *validator) fields() {
	all, path := fields.Of(v.Recipe), model.At("fields")
	for i, f := range all {
		at := path.Item(i, f.Name)
		v.Need(slices.Contains(fields.Places, f.In), at.In("in"), "there is no place %.40q. Choose from header, query, body, json, path", f.In)
		v.fieldName(f, f.Name, at.In("name"))
		if !v.Need(len(f.Aliases) <= maxChoices, at.In("aliases"), "there are more than the limit of %d", maxChoices) {
			return
		}
		for j, alias := range f.Aliases {
			v.fieldName(f, alias, at.In("aliases").Item(j, ""))
		}
		v.Need(!slices.ContainsFunc(all[:i], func(other fields.Field) bool { return overwrites(f, other) }), at.In("name"), "an earlier field has this name")
		v.template(f, at.In("value"))
		v.Need(len(f.Separator+f.OtherSeparator) <= maxID && !fields.HasControl(f.Separator+f.OtherSeparator), at.In("separator"), "a separator is a few characters on one line")
		for j, id := range f.Verbatim {
			v.Need(f.Holds(id), at.In("verbatim").Item(j, ""), "the field does not hold {%.40s}", id)
		}
		v.Need(!f.Field.Covered || f.Separator != "" && f.Holds(model.SignatureValue), at.In("covered"), "this is for a list that holds {signature}")
		v.Need(f.Label == "" || f.In == model.InHeader && f.Separator == "" && !slices.ContainsFunc(f.Template().IDs(), secrecy.Trace(v.Recipe).IsSecret),
			at.In("label"), "only a header that is no list and holds no secret can have a label")
		v.Need(f.Label == "" || len(f.Label) <= maxID && rawurl.MadeOf(f.Label, "_-.") && f.Label == strings.ToLower(f.Label) && f.Label[0] >= 'a',
			at.In("label"), "a label is a word in lower case, such as sig1")
		if f.When != nil {
			rest := v.work
			v.work = v.fieldWork
			v.expr(f.When, at.In("when"), op.Condition)
			v.work, v.fieldWork = rest, v.work
		}
	}
	if len(v.Fields) == 0 {
		return // the caller carries the values
	}
	placed := v.Placed(model.SignatureValue)
	v.Need(placed, path, `no field holds {signature}. Add one, as in: header X-Signature = "{signature}"`)
	for _, id := range []string{model.TimeValue, model.NonceValue} {
		placed := v.Placed(id) || id == model.TimeValue && v.Clock != nil && model.Names(v.Clock.From, model.SignatureValue)
		made := id == model.TimeValue || v.Nonce != nil
		v.Need(placed || !made || !v.Uses(model.IsValue(id)), path, "the %s is signed, but no field holds {%s}, so no server could check it. Add a field for it", id, id)
	}
}

// overwrites reports whether two fields are always written to one place.
func overwrites(f, other fields.Field) bool {
	return f.In == other.In && (f.When == nil || other.When == nil) && slices.ContainsFunc(f.Names(), func(name string) bool {
		return slices.ContainsFunc(other.Names(), func(taken string) bool {
			return name == taken || f.In == model.InHeader && strings.EqualFold(name, taken)
		})
	})
}

func (v *validator) fieldName(f fields.Field, name string, at model.Path) {
	v.Need(name != "" && len(name) <= maxLabel, at, "a field needs a name of at most %d bytes", maxLabel)
	switch f.In {
	case model.InHeader:
		v.Need(rawurl.IsToken(name), at, "a header's name is one word, such as X-Signature")
		v.Need(!slices.Contains(framingHeaders, strings.ToLower(name)), at, "only the HTTP client may write this header")
	case model.InJSON:
		v.Need(isJSONPath(name), at, "a path in JSON has dots between its names, as in data.signature")
	case model.InPath:
		n, err := strconv.Atoi(name)
		v.Need(err == nil && n >= 1 && n <= maxItems && strconv.Itoa(n) == name, at, "a segment of the path has a number, and the first is 1")
		v.Need(f.Value == "{signature}" && f.Aliases == nil, at, `a segment of the path holds only "{signature}"`)
	default:
		v.Need(rawurl.MadeOf(name, "-._~"), at, "a parameter's name has only letters, digits and - . _ ~")
	}
}

func isJSONPath(path string) bool {
	return len(path) <= maxLabel && !fields.HasControl(path) && !slices.Contains(strings.Split(path, "."), "")
}

func (v *validator) template(f fields.Field, at model.Path) {
	if !v.Need(f.Value != "" && len(f.Value) <= maxParam, at, "a field needs a value, such as {signature}, of at most %d bytes", maxParam) {
		return
	}
	v.Need(!fields.HasControl(f.Value), at, "a field cannot hold a line feed or another control character")
	v.Need(f.In != model.InHeader || strings.TrimSpace(f.Value) == f.Value, at, "HTTP drops the white space around a header's value")
	ids := f.Template().IDs()
	for i := 0; i < len(ids) && v.First == nil; i++ {
		v.value(ids[i], at)
		v.Need(!slices.Contains(ids[:i], ids[i]), at, "{%s} stands here twice", ids[i])
	}
	_, items := f.Items()
	v.Need(len(items) <= maxItems, at, "there are more items than the limit of %d", maxItems)
	for i := 0; i < len(items) && v.First == nil; i++ {
		t := fields.ParseTemplate(items[i])
		v.readable(f, t, at)
		if other := f; f.OtherSeparator != "" {
			other.Separator = f.OtherSeparator
			v.readable(other, t, at)
		}
		for _, other := range items[:i] {
			start := fields.ParseTemplate(other)[0]
			v.Need(!strings.HasPrefix(start, t[0]) && !strings.HasPrefix(t[0], start), at,
				"each item of a list needs a name of its own, as in t={time}. With no separator, values are read by their order")
		}
	}
}

// readable checks that verifying can tell where each value of a template ends.
func (v *validator) readable(f fields.Field, t fields.Template, at model.Path) {
	v.Need(!strings.Contains(t[len(t)-1], "{"), at, "a { has no } after it")
	for i := 1; i < len(t); i += 2 {
		id, end := t[i], t[i+1]
		if i < len(t)-2 {
			v.Need(end != "", at, "put some text between {%s} and {%s}, or they cannot be read back", id, t[i+2])
		} else if end = cmp.Or(strings.TrimSpace(f.Separator), f.Separator); end == "" || strings.HasSuffix(t[i-1], `"`) {
			continue
		}
		v.Need((f.Escapes(id) || f.Escape && !slices.Contains(f.Verbatim, id)) && !rawurl.MadeOf(end, "-._~%") || !v.canHold(id, end), at,
			"{%s} can itself hold %q, so it cannot be read back. Choose other text to follow it", id, end)
	}
}

// canHold reports whether a value that the recipe makes may have some text in it.
func (v *validator) canHold(id, text string) bool {
	switch id {
	case model.TimeValue:
		return v.Clock != nil && strings.Contains(timefmt.Write(string(v.Clock.Format), time.Unix(0, 0)), text)
	case model.NonceValue:
		return v.Nonce != nil && len(text) < 4 && rawurl.MadeOf(text, "")
	case model.SignatureValue:
		last := v.Steps[len(v.Steps)-1].Value
		marks := ""
		if strings.HasPrefix(last.Param, "base64url") || last.Param == "url-token" {
			marks = "-_"
		} else if last.Param == "base64" {
			marks = "+/="
		}
		return last.Op == "encode" && len(text) < 4 && rawurl.MadeOf(text, marks)
	}
	return false
}
