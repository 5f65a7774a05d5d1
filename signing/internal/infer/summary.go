package infer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/codec"
)

func sealName(hash codec.Hash, hmac bool) string {
	if hmac {
		return "the HMAC-" + strings.ReplaceAll(hash.Label, "-", "")
	}
	return "the plain " + hash.Label
}

func (s spelling) label() (label string) {
	for _, name := range s.encodings {
		e, _ := codec.FindEncoding(name)
		label = strings.TrimSuffix(e.Label+" of "+label, " of ")
	}
	if s.unpadded {
		label += " with no padding"
	}
	return label
}

// summary says the rule in words.
func (r rule) summary() string {
	var labels []string
	for _, f := range r.forms {
		labels = append(labels, f.label)
	}
	key := "the secret"
	if !model.Equal(r.key.expr, secret) {
		key = "the key"
	}
	if r.at >= 0 {
		labels = slices.Insert(labels, r.at, key)
	}
	if r.last && !r.ownGlue {
		labels = append(labels, key)
	}
	parts := List(labels, "and")
	if last := len(labels) - 1; last > 0 && slices.ContainsFunc(labels, func(label string) bool { return strings.Contains(label, ", ") }) {
		parts = strings.Join(labels[:last], "; ") + "; and " + labels[last]
	}
	text := "The signature in " + r.where() + " is " + sealName(r.macs[0].hash, r.hmac) + " of " + parts
	if r.trailing {
		text += ", with " + Shown(r.separator) + " after each"
	} else if len(labels) > 1 {
		text += ", with " + Shown(r.separator) + " between them"
	}
	if r.last && r.ownGlue {
		text += ", followed by " + strings.TrimPrefix(Shown(r.glue)+" and ", "nothing and ") + key
	}
	if r.finish.label != "" {
		text += ". The message is " + r.finish.label + " first"
	}
	if r.hmac || key != "the secret" {
		text += ". The key is " + r.key.label
	}
	return text + ". The signature is written in " + r.spelling.label() + "."
}

// List writes some things in a sentence, with a word such as "and" before the last.
func List(things []string, word string) string {
	if last := len(things) - 1; last > 0 {
		return strings.Join(things[:last], ", ") + " " + word + " " + things[last]
	}
	return strings.Join(things, "")
}

// withThousands writes a number with a comma before each three digits.
func withThousands(n int) string {
	text := strconv.Itoa(n)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// Shown names fixed text in a sentence.
func Shown(text string) string {
	if name := map[string]string{"": "nothing", "\n": "a line feed", "\r\n": "CRLF", "\t": "a tab", "\x00": "a zero byte", " ": "a space"}[text]; name != "" {
		return name
	}
	return "`" + strings.NewReplacer("\n", `\n`, "\r", `\r`, "\t", `\t`).Replace(text) + "`"
}
