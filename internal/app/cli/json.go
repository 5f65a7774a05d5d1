package cli

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf16"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing/recipe"
)

func (a *app) addJSONFlag(c *cobra.Command) {
	c.Flags().BoolVar(&a.json, "json", false, "print the result as JSON, one line for each")
}

// prose is where sentences for a person go: with --json to standard error, so that each line of the output is JSON.
func (a *app) prose() *terminal.Writer {
	if a.json {
		return a.err
	}
	return a.out
}

func numberValue(n int) any { return jsontree.Number(strconv.Itoa(n)) }

// printJSON writes a result of the JavaScript API on one line. Only printable characters are left unescaped.
func (a *app) printJSON(result any, m mask) error {
	if m.hides() {
		result = m.value(result, false)
	}
	var line []byte
	for _, c := range string(jsontree.Write(result, "")) {
		if unicode.IsPrint(c) {
			line = append(line, string(c)...)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, c) {
			line = fmt.Appendf(line, `\u%04x`, unit)
		}
	}
	return a.out.Document(append(line, '\n'))
}

// quoting are the properties that hold a part of a request. The library keeps secrets out of its own sentences.
var quoting = []string{"url", "headers", "body", "bytes", "theirs", "signature", "expected", "given"}

// value returns a result without its secret steps, and with the secrets masked in what it quotes.
func (m mask) value(v any, quoted bool) any {
	switch v := v.(type) {
	case jsontree.Object:
		var kept jsontree.Object
		for _, member := range v {
			if member.Name == "expected" && member.Value != "" && m.secretSignature {
				member.Value = recipe.Redacted
			} else if member.Name != "recipe" { // the user's own, or one that holds no secret
				member.Value = m.value(member.Value, slices.Contains(quoting, member.Name))
			}
			kept = append(kept, member)
		}
		return kept
	case []any:
		return jsontree.List(slices.DeleteFunc(slices.Clone(v), m.isSecretStep), func(item any) any { return m.value(item, quoted) })
	case jsontree.Bytes:
		return m.value(bytes.Join(v, nil), quoted)
	case []byte:
		return []byte(m.text(string(v)))
	case string:
		if quoted {
			return m.text(v)
		}
	}
	return v
}

func (m mask) isSecretStep(item any) bool {
	object, _ := item.(jsontree.Object)
	spellsToken := m.secretSignature && (object.Get("id") == recipe.MACStep || object.Get("id") == recipe.SignatureStep)
	return object.Get("bytes") != nil && (object.Get("secret") == true || spellsToken)
}
