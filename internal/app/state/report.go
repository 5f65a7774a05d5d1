package state

import (
	"cmp"
	"encoding/hex"
	"maps"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/recipe"
)

// longestQuoted is the most of a body or a step that a report holds.
const longestQuoted = 4 << 10

// report returns the answer as Markdown for a support ticket. It leaves out the
// keys, and any signature but the request's own: the right one could be replayed.
func (e exhibit) report() Shared {
	req, v := e.request, e.verdict
	inputs := maps.Clone(e.question.Inputs)
	inputs[recipe.SignatureValue] = e.Signature
	redactor, size := e.scheme.Redactor(req, inputs), len(req.Body)
	scheme, _ := redactor.Recipe()
	// The steps come first: they make the redactor search a body that is too long to quote.
	right := reportSteps(v.Steps, scheme, redactor)
	if size > longestQuoted {
		req.Body = nil
	}
	req, places := redactor.Request(req)
	say := func(sentences string) string { return redactQuoted(sentences, redactor) }

	lines := []string{"## Signature report: " + cmp.Or(scheme.Name, "an unknown scheme"), "", say(e.Headline), ""}
	if v.Signature != "" && !e.Received.IsZero() {
		lines = append(lines, "Signature: **"+string(v.Signature)+"**. Freshness: **"+string(v.Freshness)+"**.", "")
	}
	for _, c := range e.Causes {
		for _, m := range c.Mistakes {
			lines = append(lines, "- "+say(m.Explanation+" "+m.Fix)+" (`"+m.ID+"`, "+string(c.Confidence)+")")
		}
	}
	if e.Comparison != nil {
		lines = append(lines, "- "+say(e.Comparison.Explanation))
	}
	for _, w := range e.Warnings {
		if w.Code == "cut-short" {
			lines = append(lines, "- "+w.Message)
		}
	}

	body := string(req.Body)
	if size > longestQuoted || !utf8.ValidString(body) {
		body = "(a body of " + strconv.Itoa(size) + " bytes)"
	}
	section := func(heading, text string) { lines = append(lines, "", "### "+heading, "", fenced(text)) }
	heading, computed := "Right steps", "the right signature"
	if e.Side == diagnose.Verifier {
		heading, computed = "Steps as pasted", "the signature computed here"
	}
	// Without the request, the redactor cannot tell what in the steps is a credential.
	if e.Request != nil {
		section("Request", requestText(req, body))
		if len(e.Causes) > 0 && e.Causes[0].Steps != nil {
			section("Steps as signed", reportSteps(e.Causes[0].Steps, scheme, redactor))
		}
		section(heading, right)
	}
	leftOut := []string{"the secret"}
	if v.Given != v.Expected && v.Signature != signing.Match {
		leftOut = append(leftOut, computed)
	}
	leftOut = append(leftOut, places...)
	text := strings.Join(append(lines, "", "Left out: "+strings.Join(leftOut, ", ")+".", ""), "\n")
	return Shared{Kind: "report", Text: text, Contents: text, LeftOut: leftOut}
}

// redactQuoted redacts what sentences quote from the request or the recipe. A plain
// word is their own, and stays even if a secret is spelled alike: the gap would spell it.
func redactQuoted(sentences string, redactor *recipe.Redactor) string {
	words := strings.Split(sentences, " ")
	for i, word := range words {
		if strings.ContainsFunc(strings.TrimRight(word, ".,:"), func(r rune) bool { return !unicode.IsLetter(r) }) {
			words[i] = redactor.Text(word)
		}
	}
	return strings.Join(words, " ")
}

func reportSteps(steps signing.Steps, scheme *recipe.Recipe, redactor *recipe.Redactor) string {
	var lines []string
	for i, step := range redactor.Steps(steps) {
		if step.ID == recipe.MACStep || step.ID == recipe.SignatureStep {
			continue
		}
		value := "(" + strconv.Itoa(steps[i].Parts.Len()) + " bytes)"
		if steps[i].Parts.Len() <= longestQuoted {
			value = reportValue(step.Parts)
		}
		described, _ := scheme.Step(step.ID)
		lines = append(lines, cmp.Or(described.Label, step.ID)+": "+value)
	}
	return cmp.Or(strings.Join(lines, "\n"), "(none)")
}

func reportValue(parts signing.Parts) string {
	text := ""
	for _, part := range parts {
		switch {
		case utf8.Valid(part.Bytes):
			text += string(part.Bytes)
		case len(part.Bytes) <= 64 && part.Field != "body": // a raw hash
			text += "<" + hex.EncodeToString(part.Bytes) + ">"
		default:
			text += "<" + strconv.Itoa(len(part.Bytes)) + " bytes>"
		}
	}
	return strconv.Quote(text)
}
