package recipe

import (
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/timefmt"
)

// tokenMarks are what a header's name may hold beside letters and digits.
const tokenMarks = "!#$%&'*+-.^_`|~"

// framingHeaders say where a request goes and where it ends, so they are the client's to write.
const framingHeaders = " host content-length transfer-encoding connection upgrade "

func (v *validator) fields() {
	all := place{path: "fields"}
	for i, f := range v.Fields {
		at := all.item(i, f.Name)
		v.oneOf(string(f.In), at.in("in"), "place", string(InHeader), string(InQuery), string(InBody))
		v.fieldName(f, f.Name, at.in("name"))
		v.need(len(f.Aliases) <= maxChoices, at.in("aliases"), "there are more than the limit of %d", maxChoices)
		for j, alias := range f.Aliases {
			v.fieldName(f, alias, at.in("aliases").item(j, ""))
		}
		v.need(!slices.ContainsFunc(v.Fields[:i], f.overwrites), at.in("name"), "an earlier field has this name")
		v.template(f, at.in("value"))
		v.need(len(f.Separator) <= maxID && !hasControl(f.Separator), at.in("separator"), "a separator is a few characters on one line")
		v.optional(f.When, at.in("when"))
	}
	if len(v.Fields) == 0 {
		return // the caller carries the values
	}
	_, placed := holder(v.Fields, SignatureValue)
	v.need(placed, all, "no field holds {signature}")
	for _, id := range []string{TimeValue, NonceValue} {
		_, placed := holder(v.Fields, id)
		made := id == TimeValue || v.Nonce != nil
		v.need(placed || !made || !v.usesValue(id), all, "the %s is signed, but no field holds {%s}, so no server could check it", id, id)
	}
}

// overwrites reports whether two fields are always written to one place.
func (f Field) overwrites(other Field) bool {
	return f.In == other.In && (f.When == nil || other.When == nil) && slices.ContainsFunc(f.names(), func(name string) bool {
		return slices.ContainsFunc(other.names(), func(taken string) bool { return name == taken || f.In == InHeader && strings.EqualFold(name, taken) })
	})
}

func (v *validator) fieldName(f Field, name string, at place) {
	v.need(name != "" && len(name) <= maxLabel, at, "a field needs a name of at most %d bytes", maxLabel)
	if f.In == InHeader {
		v.need(madeOf(name, tokenMarks), at, "a header's name is one word, such as X-Signature")
		v.need(!among(lowerASCII(name), framingHeaders), at, "only the HTTP client may write this header")
	} else {
		v.need(madeOf(name, "-._~"), at, "a parameter's name has only letters, digits and - . _ ~")
	}
}

func (v *validator) template(f Field, at place) {
	if !v.need(f.Value != "" && len(f.Value) <= maxParam, at, "a field needs a value, such as {signature}, of at most %d bytes", maxParam) {
		return
	}
	v.need(!hasControl(f.Value), at, "a field cannot hold a line feed or another control character")
	v.need(f.In != InHeader || strings.TrimSpace(f.Value) == f.Value, at, "HTTP drops the white space around a header's value")
	t := f.template()
	v.need(!strings.Contains(t[len(t)-1], "{"), at, "a { has no } after it")
	ids := t.ids()
	for i := 0; i < len(ids) && v.err == nil; i++ {
		v.value(ids[i], at)
		v.need(!slices.Contains(ids[:i], ids[i]), at, "{%s} stands here twice", ids[i])
		if i < len(ids)-1 {
			end := t[2*i+2]
			v.need(end != "", at, "put some text between {%s} and {%s}, or they cannot be read back", ids[i], ids[i+1])
			v.need(!v.canHold(ids[i], end), at, "{%s} can itself hold %q, so it cannot be read back. Put it last, or other text after it", ids[i], end)
		}
	}
}

// canHold reports whether a value that the recipe makes may have some text in it.
func (v *validator) canHold(id, text string) bool {
	switch id {
	case TimeValue:
		return v.Clock != nil && strings.Contains(timefmt.Write(string(v.Clock.Format), time.Unix(0, 0)), text)
	case NonceValue:
		return v.Nonce != nil && len(text) < 4 && madeOf(text, "")
	case SignatureValue:
		last := v.Steps[len(v.Steps)-1].Value
		marks := ""
		if strings.HasPrefix(last.Param, "base64url") || last.Param == "url-token" {
			marks = "-_"
		} else if last.Param == "base64" {
			marks = "+/="
		}
		return last.Op == "encode" && len(text) < 4 && madeOf(text, marks)
	}
	return false
}
