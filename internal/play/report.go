package play

import (
	"cmp"
	"encoding/hex"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/recipe"
)

// longestQuoted is the most of a body or a step that a report holds.
const longestQuoted = 4 << 10

// Report returns a diagnosis as Markdown for a support ticket. It holds no
// secret, and no signature but the request's own: the right one could be replayed.
func (f *Form) Report(d *diagnose.Result) string {
	req, _ := f.Request()
	redactor, size := f.Redactor(req), len(req.Body)
	long := size > longestQuoted
	if long {
		req.Body = nil
	}
	req, places := redactor.Request(req)
	v := d.Verdict

	lines := []string{"## Signature report: " + f.Scheme.Name, "",
		"Signature: **" + string(v.Signature) + "**. Freshness: **" + string(v.Freshness) + "**.", ""}
	if v.Signature != signing.Match && (len(d.Causes) == 0 || d.Causes[0].Steps == nil) {
		lines = append(lines, "- No known mistake gives this signature. Signatures tried: "+strconv.Itoa(d.Tried)+".")
	}
	for _, c := range d.Causes {
		for _, m := range c.Mistakes {
			lines = append(lines, "- "+m.Explanation+" "+m.Fix+" (`"+m.ID+"`, "+string(c.Confidence)+")")
		}
	}
	if d.Comparison != nil {
		lines = append(lines, "- "+d.Comparison.Explanation)
	}
	if d.CutShort != "" {
		lines = append(lines, "- "+d.CutShort)
	}

	body := string(req.Body)
	if long || !utf8.ValidString(body) {
		body = "(a body of " + strconv.Itoa(size) + " bytes)"
	}
	lines = append(lines, "", "### Request", "", fenced(strings.TrimSpace(req.Method+" "+req.URL+"\n"+HeaderLines(req.Headers)+"\n\n"+body)))
	if len(d.Causes) > 0 && d.Causes[0].Steps != nil {
		lines = append(lines, "", "### Steps as signed", "", fenced(reportSteps(d.Causes[0].Steps, redactor)))
	}
	leftOut := []string{"the secret"}
	if v.Signature != signing.Match {
		leftOut = append(leftOut, "the right signature")
	}
	lines = append(lines, "", "### Right steps", "", fenced(reportSteps(v.Steps, redactor)),
		"", "Left out: "+strings.Join(append(leftOut, places...), ", ")+".", "")
	return redactor.Text(strings.Join(lines, "\n"))
}

func reportSteps(steps signing.Steps, redactor *recipe.Redactor) string {
	var lines []string
	for _, step := range steps {
		if step.ID != recipe.MACStep && step.ID != recipe.SignatureStep {
			lines = append(lines, step.Label+": "+reportValue(step.Parts, redactor))
		}
	}
	return cmp.Or(strings.Join(lines, "\n"), "(none)")
}

func reportValue(parts signing.Parts, redactor *recipe.Redactor) string {
	if parts.Len() > longestQuoted {
		return "(" + strconv.Itoa(parts.Len()) + " bytes)"
	}
	text := ""
	for _, part := range parts {
		switch {
		case part.Secret:
			text += recipe.Redacted
		case utf8.Valid(part.Bytes):
			text += string(part.Bytes)
		case len(part.Bytes) <= 64 && part.Field != "body": // a raw hash
			text += "<" + hex.EncodeToString(part.Bytes) + ">"
		default:
			text += "<" + strconv.Itoa(len(part.Bytes)) + " bytes>"
		}
	}
	// A rewritten body may spell its secrets in new ways, so it is redacted as a body.
	asBody, _ := redactor.Request(signing.Request{Body: []byte(text)})
	return strconv.Quote(string(asBody.Body))
}

// fenced makes a code block that nothing in the text can close.
func fenced(text string) string {
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence + "\n" + text + "\n" + fence
}
