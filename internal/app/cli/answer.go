package cli

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
)

type answerOptions struct {
	of    int  // how many requests the paste has, if several
	steps bool // show every step, and not only the message
	flags []flagAdvice
}

var outcomeStyles = map[explain.Outcome]terminal.Style{
	explain.Valid: terminal.Good, explain.Explained: terminal.Bad, explain.Incomplete: terminal.Mixed, explain.Unexplained: terminal.Bad,
}

// drawAnswer writes the page's answer card, and then its proof.
func (a *app) drawAnswer(answer *explain.Answer, q explain.Question, options answerOptions) {
	shown := state.Present(answer, q)
	p := painter{a.out, a.maskFor(answer, q)}
	if options.of > 1 { // the rows above and the card say it
		shown.Warnings = slices.DeleteFunc(shown.Warnings, func(w signing.Warning) bool {
			return w.Code == "several-requests" && strings.HasPrefix(w.Message, "The paste holds")
		})
	}
	p.card(shown, options.of)
	p.remarks(shown, a.Now())
	if p.proof(shown); options.steps {
		p.steps(state.SchemeOf(answer, q), answer.Steps)
	} else {
		p.message(answer.Steps.Get(recipe.MessageStep))
	}
	if shown.Rule != "" && q.Scheme == nil {
		p.heading("The rule")
		for line := range strings.Lines(shown.Rule) {
			p.Line(terminal.Plain.Text(strings.TrimRight("  "+line, " \n")))
		}
	}
	next := slices.DeleteFunc(withFlags(answer.Next, options.flags...), func(advice string) bool {
		return !shown.GoodUntil.IsZero() && strings.HasPrefix(advice, "Its age was not checked") // the notes say so
	})
	if slices.ContainsFunc(answer.Missing, func(gap explain.Gap) bool { return gap.Code == recipe.SecretValue }) {
		next = slices.DeleteFunc(next, func(advice string) bool { return strings.HasPrefix(advice, "Give the secret.") })
		next = append([]string{secretSources}, next...)
	}
	p.list("What to check next", next)
}

// unsaid returns a text without the sentences that another has said.
func unsaid(text, said string) string {
	sentences := slices.DeleteFunc(strings.SplitAfter(text, ". "), func(sentence string) bool {
		return strings.Contains(". "+said+" ", ". "+strings.TrimSpace(sentence)+" ")
	})
	return strings.TrimSpace(strings.Join(sentences, ""))
}

func (p painter) card(a *state.Answer, of int) {
	about := ""
	if a.Name != "" && (a.Scheme != "" || a.Rule != "") {
		about += " · " + a.Name
	}
	if of > 1 {
		about += " · Request " + wording.Number(a.Number) + " of " + wording.Number(of)
	}
	p.Line(outcomeStyles[a.Outcome].Text(wording.Outcome(a)), terminal.Plain.Text(about))
	p.Say(terminal.Pad(0), terminal.Strong.Text(a.Headline))
	if a.Outcome == explain.Explained && len(a.Causes) > 0 {
		for _, m := range a.Causes[0].Mistakes {
			if more := unsaid(m.Explanation, a.Headline); more != "" && !strings.Contains(a.Headline, m.Explanation) {
				p.say("", more)
			}
			p.Say(terminal.Strong.Text("Fix: "), terminal.Plain.Text(m.Fix))
		}
	}
	for _, gap := range a.Missing[min(1, len(a.Missing)):] { // the first is the headline
		p.say("- ", gap.Message)
	}
	var facts []string
	for _, fact := range wording.Facts(a) {
		facts = append(facts, fact.Text)
	}
	if facts != nil {
		p.Say(terminal.Pad(0), terminal.Faint.Text(strings.Join(facts, " · ")))
	}
}

// remarks are what the answer had to assume, and the lesser causes.
func (p painter) remarks(a *state.Answer, now time.Time) {
	var notes []string
	if age := wording.Age(a, now); age != "" {
		notes = append(notes, age)
	}
	for _, w := range a.Warnings {
		notes = append(notes, w.Message)
	}
	p.list("Notes", notes)
	var lesser []string
	for _, cause := range wording.LesserCauses(a) {
		if more := unsaid(cause, a.Headline); more != "" {
			lesser = append(lesser, more)
		}
	}
	p.list("Also worth a look", lesser)
}

func (p painter) proof(a *state.Answer) {
	if a.Differences != nil {
		p.heading("Where it goes wrong")
		for _, d := range a.Differences {
			p.difference(wording.CauseColumns(a), d)
		}
	}
	if a.Comparison != nil && a.Differences == nil && a.Compared.Label != "" && a.Compared.At >= 0 {
		p.heading("Where it goes wrong")
		p.difference(wording.StringColumns(a), a.Compared)
	}
}

// drawRows lists the requests of a paste. Of many, it lists the first that fail.
func (a *app) drawRows(rows []state.Row) {
	const most = 20
	if rows == nil {
		return
	}
	var table [][]terminal.Span
	failed := 0
	for i, row := range rows {
		style, status := terminal.Plain, ""
		if row.Failed {
			failed++
		}
		if row.Verdict == explain.Fits {
			style = terminal.Good
		} else if row.Failed {
			style = terminal.Bad
		}
		if row.Status != 0 {
			status = strconv.Itoa(row.Status)
		}
		if len(table) < most && (row.Failed || len(rows) <= most) {
			table = append(table, []terminal.Span{terminal.Plain.Text(strconv.Itoa(i + 1)), style.Text(wording.Row(row.Verdict)),
				terminal.Plain.Text(status), terminal.Plain.Text(strings.TrimSpace(row.Method + " " + row.URL))})
		}
	}
	a.out.Line(terminal.Strong.Text(wording.Number(len(rows))+" requests, "+wording.Number(failed)+" failed"), terminal.Faint.Text(" (choose one with --request)"))
	a.out.Table(2, table)
	a.out.Line()
}
