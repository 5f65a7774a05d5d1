package cli

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/internal/lang/publickey"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
)

type verifyFlags struct {
	scheme, now, signature string
	anyAge, steps          bool
}

func (a *app) verifyCommand() *cobra.Command {
	var f verifyFlags
	c := &cobra.Command{
		Use:   "verify [FILE...]",
		Short: "Check the signature of every request in some files",
		Long: `Checks each request in the files or in standard input: raw HTTP, curl commands, a
HAR file, a log, or the code blocks of Markdown. It passes only if it checked at
least one, and all are valid. Among several, unsigned requests are passed over.

In Markdown only the signature counts. Elsewhere the age counts too, against
--now, or else the time that the file gives, or else the clock.`,
		Example: `  signwright verify request.txt
  signwright verify traffic.har --json
  SIGNING_SECRET=demoprivatekey signwright verify docs/*.md`,
		Args: arguments,
		RunE: func(_ *cobra.Command, files []string) error { return a.verify(files, f) },
	}
	addSchemeFlag(c, &f.scheme)
	c.Flags().StringVar(&f.now, "now", "", "the `time` to check each request's age against")
	c.Flags().BoolVar(&f.anyAge, "any-age", false, "check only the signature, however old the request is")
	c.Flags().StringVar(&f.signature, "signature", "", "the signature, if a lone request lacks it")
	c.Flags().BoolVar(&f.steps, "steps", false, "show every step of each signature")
	a.addKeyFlags(c)
	return c
}

// verifier is one run of verify.
type verifier struct {
	*app
	verifyFlags
	question explain.Question // what is the same for every request
	searches int              // for a cause, so far

	valid, failed, unsigned, otherBlocks, badFiles int
}

// finding is the verdict on a request, unless its err says why there is none.
type finding struct {
	sighting
	file    string
	scheme  *recipe.Recipe // or nil
	verdict *signing.Verdict
	now     time.Time // or zero if its age is left aside
}

var errLoneSignature = signing.ErrInvalid.At("signature", "--signature is for one request, and there are several.")

func (a *app) verify(files []string, f verifyFlags) (err error) {
	if len(files) == 0 {
		files = []string{standardInput}
	}
	v := &verifier{app: a, verifyFlags: f, question: explain.Question{Signature: f.signature}}
	switch {
	case f.signature != "" && len(files) > 1:
		return errLoneSignature
	case f.anyAge && f.now != "":
		return signing.ErrInvalid.At("now", "Give --now or --any-age, not both.")
	case a.keys.secretFile == standardInput && slices.Contains(files, standardInput):
		return errTwoInputs
	}
	if v.question.Scheme, err = a.readScheme(f.scheme); err != nil {
		return err
	}
	if v.question.Now, err = a.readTime("now", f.now); err != nil {
		return err
	}
	for _, name := range files {
		if err := cmp.Or(v.verifyFile(name), a.ctx.Err()); err != nil {
			return err
		}
	}
	v.drawCount()
	if v.badFiles > 0 {
		return errReported
	}
	return noUnless(v.valid > 0 && v.failed == 0)
}

// verifyFile returns only an error that ends the whole run.
func (v *verifier) verifyFile(name string) (err error) {
	read := v.readPaste
	if isMarkdownName(name) { // a page may be empty
		read = v.readFile
	}
	file, err := read(name)
	if err != nil {
		return v.reportFile(name, err)
	}
	if v.question.Inputs == nil { // a pasted request comes before the prompt
		if v.question.Inputs, err = v.readInputs(v.question.Scheme, secretNeeded); err != nil {
			return err
		}
	}
	q, wipe := v.questionWith("Reading " + describeFile(name))
	d, unread := readDocument(name, file, q)
	if wipe(); v.signature != "" && len(d.sightings) > 1 {
		return errLoneSignature
	}
	v.otherBlocks += d.otherBlocks
	for _, s := range d.sightings {
		if lone := len(d.sightings) == 1 && !d.examples; !s.signed && s.err == nil && !lone && q.Scheme == nil && q.Signature == "" {
			v.unsigned++
		} else if err := cmp.Or(v.ctx.Err(), v.report(v.judge(s, d))); err != nil {
			return err
		}
	}
	if unread != nil {
		return v.reportFile(name, inFile(name, unread))
	}
	return nil
}

func (v *verifier) questionWith(label string) (q explain.Question, wipe func()) {
	q = v.question
	q.Progress, wipe = v.progress(label)
	return q, wipe
}

// judge returns the best verdict under the schemes that fit a request.
func (v *verifier) judge(s sighting, d document) finding {
	f := finding{sighting: s, file: d.name}
	if !d.examples && !v.anyAge {
		f.now = cmp.Or(v.question.Now, s.sent, v.Now())
	}
	switch {
	case s.err != nil:
		if len(s.schemes) > 0 {
			f.scheme = s.schemes[0]
		}
		return f
	case len(s.schemes) == 0 && (s.signed || s.signature != ""):
		f.err = unknownSchemeOf(s.request)
	case len(s.schemes) == 0:
		f.verdict = &signing.Verdict{Signature: signing.Missing, Freshness: signing.Unknown}
	}
	for i, scheme := range s.schemes {
		verdict, err := v.verdictUnder(scheme, f)
		if i == 0 || merit(verdict) > merit(f.verdict) {
			f.scheme, f.verdict, f.err = scheme, verdict, withRemedy(scheme, err)
		}
	}
	return f
}

func (v *verifier) verdictUnder(scheme *recipe.Recipe, f finding) (*signing.Verdict, error) {
	at := func(now time.Time) (*signing.Verdict, error) {
		return scheme.Verify(f.request, v.question.Inputs, signing.VerifyOptions{Now: now, Signature: f.signature})
	}
	verdict, err := at(cmp.Or(f.now, v.Now()))
	if err != nil || !f.now.IsZero() {
		return verdict, err
	}
	if !verdict.Time.IsZero() { // so that no warning speaks of its age either
		if verdict, err = at(verdict.Time); err != nil {
			return nil, err
		}
	}
	verdict.Valid, verdict.Freshness = verdict.Signature == signing.Match, signing.Unknown
	return verdict, nil
}

func merit(v *signing.Verdict) int {
	switch {
	case v == nil:
		return 0
	case v.Valid:
		return 5
	}
	return 1 + slices.Index([]signing.Status{signing.Missing, signing.Malformed, signing.Mismatch, signing.Match}, v.Signature)
}

func unknownSchemeOf(req signing.Request) error {
	if s := publickey.In(req); s != nil {
		return signing.ErrUnknownScheme.At("scheme", "%s", s.Verdict())
	}
	return signing.ErrUnknownScheme.At("scheme", "Its signature is of no known scheme. Name one with --scheme. `signwright discover` can work one out.")
}

func (v *verifier) report(f finding) error {
	if f.err == nil && f.verdict.Valid {
		v.valid++
	} else {
		v.failed++
	}
	m := v.maskOf(f.scheme, f.request, v.question.Inputs)
	if !v.json {
		v.drawFinding(painter{v.out, m}, f)
		return nil
	}
	result := jsontree.NewObject("file", f.file, "line", jsontree.Number(strconv.Itoa(f.line)))
	if f.err != nil {
		return v.printJSON(append(result, jsontree.NewObject("error", api.Failure(f.err))...), m)
	}
	verdict, _ := api.VerdictValue(f.verdict).(jsontree.Object)
	return v.printJSON(append(result, verdict...), m)
}

func (v *verifier) reportFile(name string, err error) error {
	if v.ctx.Err() != nil {
		return v.ctx.Err()
	}
	v.badFiles++
	if v.sayError(err); !v.json {
		return nil
	}
	return v.printJSON(jsontree.NewObject("file", name, "line", nil, "error", api.Failure(err)), mask{})
}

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
	if len(target) > longest {
		target = strings.ToValidUTF8(target[:longest], "") + "…"
	}
	if name := strings.TrimSpace(req.Method + " " + target); name != "" {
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

// drawCount writes to standard error with --json, so that each line of the output is JSON.
func (v *verifier) drawCount() {
	w, style, count := v.out, terminal.Bad, "Nothing was checked."
	if v.json {
		w = v.err
	}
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
