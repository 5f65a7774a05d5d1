package state

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// Markdown returns the form's request as a worked example for a page of documentation.
// Outside a code block, no text of the user's opens a line, where it could open a block.
func (f *Form) Markdown() (Shared, error) {
	w, err := f.workedExample()
	if err != nil {
		return Shared{}, err
	}
	r := w.recipe
	blocks := []string{"## " + markdownText(r.Name) + ": a worked example"}
	if r.About.Rule != "" {
		blocks = append(blocks, "**The rule.** "+markdownProse(r.About.Rule))
	}
	blocks = slices.Concat(blocks,
		[]string{"### The request"}, markdownRequest(w.request),
		[]string{"### Example keys and inputs", w.markdownInputs(), "### Steps"})
	for i, step := range w.signed.Steps {
		blocks = append(blocks, "#### "+strconv.Itoa(i+1)+". "+markdownText(cmp.Or(step.Label, step.ID)))
		if step.Note != "" {
			blocks = append(blocks, "Note: "+markdownProse(step.Note))
		}
		blocks = append(blocks, markdownValue("The value", step.Bytes(), step.ID == recipe.MACStep && r.HasMAC()))
	}
	blocks = slices.Concat(blocks, []string{"### The signed request"}, markdownRequest(w.signed.Request))
	if w.signatureBeside() != "" {
		blocks = append(blocks, "The scheme does not say where in the request the signature goes.")
	}
	text := strings.Join(blocks, "\n\n") + "\n\nComputed by Signwright."
	if strings.Contains(text, recipe.Redacted) {
		text += " `" + recipe.Redacted + "` stands where a credential was, and is signed as it stands."
	}
	if strings.Contains(text, withEscapes+":") {
		text += " Where a value has escapes, `\\n` is a line feed, `\\r` a carriage return, `\\t` a tab and `\\\\` a backslash;" +
			" `\\x`, `\\u` and `\\U` give a character's code in hex; and the breaks between lines are not part of it."
	}
	return w.export("markdown", text+"\n"), nil
}

const withEscapes = ", with escapes"

func (w *workedExample) markdownInputs() string {
	var items []string
	add := func(label, value string) {
		if hasUnseen(value) {
			label, value = label+withEscapes, escapeUnseen(value, "")
		}
		items = append(items, "- **"+label+":** "+markdownCode(value))
	}
	for _, input := range w.recipe.Inputs {
		if value := w.given[input.ID]; value != "" {
			add(markdownText(cmp.Or(strings.TrimSpace(input.Label), input.ID)), value)
		}
	}
	if _, listed := w.recipe.Input(recipe.NonceValue); !listed && w.recipe.Nonce != nil {
		add("Nonce", w.given[recipe.NonceValue])
	}
	if w.recipe.Clock != nil {
		add("Time", exampleTime(w.at))
	}
	return strings.Join(items, "\n")
}

// markdownRequest gives the body a block of its own, so that its first and last bytes are plain to see.
func markdownRequest(req signing.Request) []string {
	caption, lines := "The method, URL and headers", []string{req.Method + " " + req.URL}
	for _, h := range req.Headers {
		lines = append(lines, strings.TrimSuffix(h.Name+": "+h.Value, " "))
	}
	if slices.ContainsFunc(lines, hasUnseen) {
		caption += withEscapes
		for i, line := range lines {
			lines[i] = escapeUnseen(line, "")
		}
	}
	blocks := []string{caption + ":", fenced(strings.Join(lines, "\n"))}
	if len(req.Body) > 0 {
		blocks = append(blocks, markdownValue("The body", req.Body, false))
	}
	return blocks
}

// markdownValue shows bytes as they are, with escapes or in hex, and says which.
func markdownValue(name string, value []byte, binary bool) string {
	text, size := string(value), strconv.Itoa(len(value))+" bytes"
	if len(value) == 1 {
		size = "1 byte"
	}
	switch {
	case text == "":
		return name + " is empty."
	case binary || !utf8.Valid(value):
		text, size = hex.EncodeToString(value), size+", in hex"
	case hasUnseen(text):
		text, size = strings.TrimSuffix(escapeUnseen(text, "\n"), "\n"), size+withEscapes
	}
	return name + " is " + size + ":\n\n" + fenced(text)
}

func isUnseen(r rune) bool {
	return !unicode.IsPrint(r) || r == utf8.RuneError || unicode.In(r, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

func hasUnseen(text string) bool {
	return strings.ContainsFunc(text, isUnseen) || strings.Trim(text, " ") != text
}

// escapeUnseen writes what a reader would miss as escapes, with lineBreak after each line feed's.
func escapeUnseen(text, lineBreak string) string {
	var out strings.Builder
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		switch character := text[at : at+size]; {
		case r == '\n':
			out.WriteString(`\n` + lineBreak)
		case r == ' ' && (at == 0 || at == len(text)-1):
			out.WriteString(`\x20`)
		case r < ' ' && r != '\r' && r != '\t':
			out.WriteString(`\x` + hex.EncodeToString([]byte(character)))
		case r == '\\' || isUnseen(r):
			out.WriteString(strings.Trim(strconv.QuoteToASCII(character), `"`))
		default:
			out.WriteString(character)
		}
		at += size
	}
	return out.String()
}

// markdownProse writes sentences in which backticks mark code, and nothing else is markup.
func markdownProse(text string) string {
	pieces := strings.Split(strings.Join(strings.Fields(text), " "), "`")
	if len(pieces)%2 == 0 || strings.Contains(text, "``") {
		return markdownText(text)
	}
	for i, piece := range pieces {
		if pieces[i] = markdownText(piece); i%2 == 1 {
			pieces[i] = markdownCode(piece)
		}
	}
	return strings.Join(pieces, "")
}

// markdownText escapes what could be markup within a line, or make a link of an address.
func markdownText(text string) string {
	var out strings.Builder
	for at, r := range text {
		if isUnseen(r) {
			r = ' '
		}
		joins := strings.ContainsRune(".:", r) && at+1 < len(text) && text[at+1] != ' '
		if joins || strings.ContainsRune("\\`*_[]<>&#|~${}@^", r) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}

// markdownCode makes a span of code that nothing in one line of text can close.
func markdownCode(line string) string {
	fence := fenceFor(line, "`")
	if len(fence) > 1 {
		line = " " + line + " "
	}
	return fence + line + fence
}

// fenced makes a code block that nothing in the text can close.
func fenced(text string) string {
	fence := fenceFor(text, "```")
	return fence + "\n" + text + "\n" + fence
}

// fenceFor lengthens a run of backticks until the text does not hold it.
func fenceFor(text, fence string) string {
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence
}
