package cli

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/wire/textfile"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/explain"
)

type explainFlags struct {
	scheme, now, side, signature, computed, otherSecrets string
	number                                               int
	steps                                                bool
}

func (a *app) explainCommand() *cobra.Command {
	var f explainFlags
	c := &cobra.Command{
		Use:   "explain [FILE]",
		Short: "Say why a signature is refused, from a request, a log or an error",
		Long: `Reads any paste from the file or from standard input: a curl command, raw HTTP, a
HAR file, a log or a server's error. It names the cause and the fix, and proves
them by reproducing the signature. The request's age counts only if the paste or
--now says when it arrived.`,
		Example: `  signwright explain request.txt
  tail -n 50 server.log | signwright explain --secret-file secret.txt
  signwright explain traffic.har --request 3 --json`,
		Args: arguments,
		RunE: func(_ *cobra.Command, args []string) error { return a.explain(fileIn(args), f) },
	}
	addSchemeFlag(c, &f.scheme)
	c.Flags().StringVar(&f.now, "now", "", "the `time` at which the request arrived")
	c.Flags().StringVar(&f.side, "side", "", "your `side`, signer or verifier (default: verifier for a webhook)")
	_ = c.RegisterFlagCompletionFunc("side", cobra.FixedCompletions([]string{"signer", "verifier"}, cobra.ShellCompDirectiveNoFileComp))
	c.Flags().StringVar(&f.signature, "signature", "", "the signature, if the paste lacks it")
	c.Flags().StringVar(&f.computed, "computed", "", "the `digest` that your own code gave")
	c.Flags().StringVar(&f.otherSecrets, "other-secrets", "", "`file` with more secrets to try, one to a line")
	c.Flags().IntVar(&f.number, "request", 0, "the `number` of the request to explain, of several (default: one that fails)")
	c.Flags().BoolVar(&f.steps, "steps", false, "show every step of the signature")
	a.addKeyFlags(c)
	return c
}

func (a *app) explain(file string, f explainFlags) error {
	q, err := a.question(file, f)
	if err != nil {
		return err
	}
	answer, rows, err := a.inquire(q, f.number)
	if err != nil {
		return inFile(file, err)
	}
	if a.json {
		err = a.printJSON(api.AnswerValue(answer), a.maskFor(answer, q))
	} else {
		a.drawRows(rows)
		a.drawAnswer(answer, q, answerOptions{of: len(rows), steps: f.steps, flags: []flagAdvice{explainAdvice, searchAdvice}})
	}
	return cmp.Or(err, noUnless(answer.Outcome == explain.Valid))
}

func (a *app) question(file string, f explainFlags) (q explain.Question, err error) {
	q.Side, q.Signature, q.Computed = diagnose.Side(f.side), f.signature, f.computed
	if q.Scheme, err = a.readScheme(f.scheme); err != nil {
		return q, err
	}
	if q.Now, err = a.readTime("now", f.now); err != nil {
		return q, err
	}
	if f.otherSecrets != "" {
		others, err := a.readFile(f.otherSecrets)
		if err != nil {
			return q, err
		}
		others, _ = textfile.Decode(others)
		q.OtherSecrets = strings.FieldsFunc(string(others), func(c rune) bool { return c == '\n' || c == '\r' })
	}
	if q.Text, err = a.readPaste(file); err != nil {
		return q, err
	}
	q.Inputs, err = a.readInputs(q.Scheme, secretOptional)
	return q, err
}

// inquire answers about one request of a paste. If there are several, it also returns a row for each.
func (a *app) inquire(q explain.Question, number int) (answer *explain.Answer, rows []state.Row, err error) {
	var wipe func()
	q.Progress, wipe = a.progress("Looking for the cause")
	defer wipe()
	evidence, err := explain.Read(q.Text, q.Progress)
	if err != nil { // with a signature or a scheme that is named, less may do
		answer, err = explain.Run(q)
		return answer, nil, err
	}
	if evidence.Len() > 1 && !a.json {
		if rows, err = state.RowsOf(evidence, q); err != nil {
			return nil, nil, err
		}
	}
	answer, err = evidence.Explain(q, number)
	return answer, rows, err
}
