package cli

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
)

func (v *verifier) drawFinding(p painter, f finding) {
	const indent = "  "
	place := f.file
	if place == standardInput {
		place = "(standard input)"
	}
	place += ":" + strconv.Itoa(f.line) + ": " + nameOfRequest(f.request, p.mask)
	if f.err != nil {
		p.Line(terminal.Plain.Text(place), terminal.Bad.Text("Cannot be checked"))
		p.say(indent, p.mask.text(f.err.Error()))
		if f.log != nil {
			v.drawCause(p, f)
		}
		return
	}
	tone, words := wording.Verdict(f.verdict)
	line := []terminal.Span{terminal.Plain.Text(place), toneStyles[tone].Text(words)}
	if f.scheme != nil {
		line = append(line, terminal.Faint.Text(" ("+cmp.Or(f.scheme.Name, f.scheme.ID, v.scheme)+")"))
	}
	p.Line(line...)
	for _, reason := range f.reasons() {
		p.say(indent, reason)
	}
	if _, broken := verdicts.BrokenRule(f.verdict); f.verdict.Signature != signing.Match && !broken {
		if expected := f.verdict.Expected; expected != "" && !p.mask.secretSignature {
			p.Line(terminal.Pad(len(indent)), terminal.Plain.Text("Expected: "+p.mask.text(expected)))
		}
		if f.verdict.Signature != signing.Missing {
			v.drawCause(p, f)
		}
	}
	if v.steps && f.verdict.Steps != nil {
		p.steps(f.scheme, f.verdict.Steps)
		p.Line()
	}
}

var toneStyles = map[string]terminal.Style{"good": terminal.Good, "mixed": terminal.Mixed, "bad": terminal.Bad}

// nameOfRequest returns "METHOD target: ", or as much of that as there is.
func nameOfRequest(req signing.Request, m mask) string {
	const longest = 120
	if m.hides() {
		req, _ = m.redactor.Request(signing.Request{Method: req.Method, URL: req.URL})
	}
	target := rawurl.Split(req.URL).Target()
	if req.URL != "" && !strings.HasPrefix(target, "/") {
		target = "/" + target
	}
	if name := strings.TrimSpace(req.Method + " " + shortened(target, longest)); name != "" {
		return name + ": "
	}
	return ""
}

// reasons say why a request fails, or may still be refused.
func (f finding) reasons() (sentences []string) {
	if f.verdict.Signature == signing.Match && !f.verdict.Valid {
		age, _, _ := strings.Cut(wording.Freshness(f.verdict, f.now), " For an old log")
		sentences = append(sentences, age+" Give the time of its arrival with --now, or leave its age aside with --any-age.")
	}
	warnings := f.verdict.Warnings
	if f.verdict.Signature != signing.Match {
		warnings = slices.Concat(warnings, f.warnings)
	}
	for _, w := range warnings {
		if (w.Refusal || f.verdict.Signature != signing.Match) && !slices.Contains(sentences, w.Message) {
			sentences = append(sentences, w.Message)
		}
	}
	return sentences
}

// drawCause searches for the first few failures only, as a search that finds nothing is slow.
func (v *verifier) drawCause(p painter, f finding) {
	const mostSearches = 3
	if v.searches++; v.searches > mostSearches {
		return
	}
	q, wipe := v.questionWith("Looking for the cause")
	var answer *explain.Answer
	if q.Now = (time.Time{}); f.log != nil {
		answer, _ = f.log.Explain(q, f.number)
	} else {
		q.Request, q.Scheme = &f.request, f.scheme
		answer, _ = explain.Run(q)
	}
	switch wipe(); {
	case answer == nil:
	case answer.Outcome == explain.Explained && len(answer.Causes) > 0:
		for _, m := range answer.Causes[0].Mistakes {
			p.Say(terminal.Strong.Text("  Cause: "), terminal.Plain.Text(m.Explanation))
			p.Say(terminal.Strong.Text("  Fix: "), terminal.Plain.Text(m.Fix))
		}
	case answer.Outcome == explain.Valid:
		p.say("  ", "It fits under another reading of the log, which `signwright explain` shows.")
	default:
		p.say("  ", strings.Join(append([]string{answer.Headline}, answer.Next[:min(1, len(answer.Next))]...), " "))
	}
}

func (v *verifier) drawCount() {
	w, style, count := v.prose(), terminal.Bad, "Nothing was checked."
	if checked := v.valid + v.failed; checked > 0 {
		count = wording.Number(checked) + " checked: " + wording.Number(v.valid) + " valid, " + wording.Number(v.failed) + " failed."
	} else if v.badFiles == 0 {
		count = "Nothing was checked: no signed request was found."
	}
	if v.valid > 0 && v.failed+v.badFiles == 0 {
		style = terminal.Good
	}
	var rest []string
	for _, n := range []struct {
		count     int
		one, many string
	}{
		{v.unsigned, "unsigned request was passed over.", "unsigned requests were passed over."},
		{v.otherBlocks, "code block holds no request.", "code blocks hold no request."},
		{v.badFiles, "file could not be read.", "files could not be read."},
	} {
		if n.count == 1 {
			rest = append(rest, " 1 "+n.one)
		} else if n.count > 1 {
			rest = append(rest, " "+wording.Number(n.count)+" "+n.many)
		}
	}
	w.Line(style.Text(count), terminal.Plain.Text(strings.Join(rest, "")))
	if v.searches > 0 {
		w.Line(terminal.Faint.Text("`signwright explain` says more about one request."))
	}
}
