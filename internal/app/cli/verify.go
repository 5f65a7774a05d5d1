package cli

import (
	"cmp"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/lang/publickey"
	"github.com/signwright/signwright/internal/wire/jsontree"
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
	result := jsontree.NewObject("file", f.file, "line", numberValue(f.line))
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
