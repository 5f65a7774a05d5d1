package view

import (
	"cmp"
	"slices"
	"strings"
	"time"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
)

// answerCard leads every page that verifies. On a scheme's page its verdict comes at once, and the Worker's answer then goes above that.
func (l layout) answerCard(verdict g.Node) g.Node {
	home := l.Form == nil
	ask := func(name, label string, control func(string, string, ...g.Node) g.Node, more ...g.Node) g.Node {
		return l.field(name, label, nil, control(name, l.value(name), more...), "")
	}
	lines := func(name, value string, more ...g.Node) g.Node { return textArea(name, value, "1", more...) }
	return Section(ID("answer"), Class("card answer"), Aria("label", "Answer"), g.If(l.Screen.Answer != "", Data("answer", l.Screen.Answer)),
		l.slot("diagnosis"), verdict, l.slot("remarks"),
		Details(ID("asks"), Summary(g.Text("Add what else you have")), Div(Class("fields"),
			ask(state.AskOthers, "Other secrets, one to a line", lines, Class("secret")),
			ask(state.AskComputed, "The digest your code computed", textInput),
			ask(state.AskReply, "The server's error", lines),
			g.Iff(home, func() g.Node {
				return g.Group{
					l.theirMessage(), ask("signature", "The signature, if it is not there", textInput),
					l.field(state.AskScheme, "Scheme", nil, choice(state.AskScheme, "", schemeOptions(option{"", "Work it out"}, option{state.Custom, "The recipe in the editor"})), ""),
					region("inputs", l.schemeInputs()),
				}
			}),
			l.slot("sides"),
		)),
		l.slot("advice"),
	)
}

func schemeOptions(first ...option) []option {
	for _, e := range catalog.List() {
		first = append(first, option{e.ID, e.Name})
	}
	return first
}

func (l layout) theirMessage() g.Node {
	return l.field(state.TheirMessage, "The string that your code signed, or that the server expected", nil,
		textArea(state.TheirMessage, l.value(state.TheirMessage), "1"), `As it is, or with escapes such as \n.`)
}

// answerer draws an answer, on the home page or on a scheme's.
type answerer struct {
	painter
	*state.Answer
	home bool
}

// Answer returns the panels of the answer card and its proof. Verdict is that of a scheme's page, or nil.
func Answer(p *state.Playground, verdict *signing.Verdict) Screen {
	s, f := NewScreen(), p.Form
	for _, id := range []string{"diagnosis", "remarks", "advice", "proof", "comparison"} {
		s.set(id, nil)
	}
	a, waiting := p.Answer, "Looking for the cause…"
	if f == nil {
		waiting = "Checking…"
		s.set("message-paste", nil)
		s.set("tints-paste", nil)
	} else if s.Answer = string(provisional(f, verdict)); verdict == nil {
		return s
	} else if s.set("sides", sides(f.Asker())); a != nil && f.Origin(verdict) == state.BeforeTheEdits && a.Outcome != explain.Explained {
		s.Answer = cmp.Or(s.Answer, string(explain.Explained)) // the verdict says why: the example was edited
		return s
	}
	switch {
	case f == nil && p.Inquiry.Paste.Size == 0:
		s.incomplete("diagnosis empty", "Paste a request, a log or an error.", "Or try one of the samples.")
	case p.Unanswered != nil && f == nil:
		s.incomplete("diagnosis", "There is no answer yet.", p.Unanswered.Message)
		s.set("message-paste", g.If(slices.Contains([]string{"", "text", "paste"}, p.Unanswered.Field), message("error", p.Unanswered.Message)))
	case p.Unanswered != nil:
		s.set("diagnosis", message("error", p.Unanswered.Message))
	case a != nil:
		s.Answer, s.Announce = string(a.Outcome), a.Headline
		s.Asks = a.Outcome == explain.Unexplained ||
			slices.ContainsFunc(a.Missing, func(gap explain.Gap) bool {
				return gap.Code != recipe.SecretValue && !wording.NeedsPublicKey(gap) && f == nil
			})
		answerer{painter{s, p.Masked()}, a, f == nil}.draw(p)
	case s.Answer == "":
		s.set("diagnosis", P(Class("lead working"), g.Text(waiting)))
	}
	return s
}

// provisional is the answer that a verdict gives by itself, or "" if it needs explaining.
func provisional(f *state.Form, v *signing.Verdict) explain.Outcome {
	switch {
	case v != nil && f.Puzzling(v):
		return ""
	case v != nil && v.Valid:
		return explain.Valid
	}
	return explain.Incomplete
}

func (s *Screen) incomplete(class, headline, text string) {
	s.Answer, s.Announce = string(explain.Incomplete), headline+" "+text
	s.set("diagnosis", Div(Class(class), H2(g.Text(headline)), P(Class("lead"), g.Text(text))))
}

// sides lets the user say whose signature it is, which no evidence can tell.
func sides(side diagnose.Side) g.Node {
	view := func(s diagnose.Side) string { return state.SideView + "=" + string(s) }
	return Div(switcher("Who made the signature", "view", view(side),
		option{view(diagnose.Signer), "I made this signature"}, option{view(diagnose.Verifier), "I received it"}))
}

func (a answerer) draw(p *state.Playground) {
	var first g.Node
	if a.Outcome == explain.Explained && len(a.Causes) > 0 {
		first = a.mistakes(a.Causes[0])
	}
	var gaps []string
	for _, gap := range a.Missing[min(1, len(a.Missing)):] { // the first is the headline
		gaps = append(gaps, gap.Message)
	}
	about := wording.Outcome(a.Answer)
	if a.home && a.Scheme != "" {
		about += " · " + a.Name
	} else if a.home && a.Rule != "" && p.Inquiry.Text[state.AskScheme] == "" {
		about += " · A rule worked out from your paste"
	}
	if a.home && len(p.Rows) > 1 {
		about += " · Request " + wording.Number(a.Number) + " of " + wording.Number(len(p.Rows))
	}
	// On a scheme's page the verdict has said all of a valid request.
	a.set("diagnosis", g.If(a.home || a.Outcome != explain.Valid, Div(Class("diagnosis"),
		P(Class("eyebrow"), g.Text(about)), H2(g.If(len(a.Headline) > longHeadline, Class("long")), prose(a.Headline)), first, list(gaps),
		g.If(a.Outcome == explain.Incomplete || a.Outcome == explain.Unexplained, list(a.Next[:min(len(a.Next), firstSteps)])),
		facts(wording.Facts(a.Answer)...), a.actions(),
	)))
	a.set("remarks", a.remarks(p.Now()))
	a.set("advice", a.advice())
	a.set("proof", a.proof())
	if a.Comparison != nil && !a.ServersString && !a.home {
		a.set("comparison", a.comparison())
	}
	if a.home {
		a.set("sides", sides(a.Side))
		a.set("tints-paste", g.Iff(len(p.Rows) < 2, func() g.Node { return mirror(p.Shown("paste"), "paste", a.Tints) }))
	}
}

const (
	firstSteps   = 2 // of the things to try next, these stand in the open
	longHeadline = 110
)

func (a answerer) mistakes(c diagnose.Cause) g.Node {
	return g.Map(c.Mistakes, func(m diagnose.Mistake) g.Node {
		return Div(Data("mistake", m.ID), g.If(!strings.Contains(a.Headline, m.Explanation), P(prose(m.Explanation))), P(Class("fix"), Strong(g.Text("Fix: ")), prose(m.Fix)))
	})
}

func facts(all ...wording.Fact) g.Node {
	return g.If(all != nil, Ul(Class("facts"), g.Map(all, func(f wording.Fact) g.Node {
		return Li(Class(f.Kind), g.If(f.About != "", Data(f.About, f.Value)), g.Text(f.Text))
	})))
}

func (a answerer) actions() g.Node {
	var open g.Node
	switch {
	case !a.home:
	case a.Rule != "":
		open = action("open-answer", "", g.Text("Open in the editor"))
	case a.Scheme != "" && a.Unsigned && a.Side == diagnose.Signer:
		open = action("open-answer", "", Class("primary"), g.Text("Sign this request"))
	case a.Scheme != "" && a.Read != nil:
		open = action("open-answer", "", g.Text("See every step"))
	case a.Scheme != "":
		open = action("open-answer", "", g.Text("Open "+a.Name))
	}
	a.Clips["signed-body"] = string(a.Body)
	buttons := g.Group{
		g.If(a.Fixed != nil, action("apply-fix", "", Class("primary"), g.Text("Apply the fix"))),
		g.If(a.Body != nil, action("copy", "signed-body", g.Text("Copy the signed body"))), open,
	}
	return g.If(a.Fixed != nil || a.Body != nil || open != nil, Div(Class("tools"), buttons))
}

// remarks are the lesser causes, and what the answer had to assume.
func (a answerer) remarks(now time.Time) g.Node {
	also, age := wording.LesserCauses(a.Answer), wording.Age(a.Answer, now)
	return g.If(also != nil || len(a.Warnings) > 0 || age != "", Div(Class("remarks"),
		g.If(age != "", P(Class("remark"), g.Text(age))),
		g.If(also != nil, g.Group{H3(g.Text("Also worth a look")), list(also)}),
		g.Map(a.Warnings, func(w signing.Warning) g.Node { return P(Class("remark"), prose(w.Message)) }),
	))
}

// advice is folded away until it is wanted.
func (a answerer) advice() g.Node {
	next, title := a.Next, "What to check next"
	if a.Outcome == explain.Incomplete || a.Outcome == explain.Unexplained {
		next, title = next[min(len(next), firstSteps):], "More to check"
	}
	a.Clips["report"] = a.Report.Text
	return g.Group{
		g.If(len(next) > 0, Details(Summary(g.Text(title)), list(next))),
		g.If(a.Report.Text != "", Details(Class("offer"), Summary(g.Text("Report for a support ticket")),
			preview("report", a.Report, nil), Div(Class("tools"), action("copy", "report", g.Text("Copy report"))))),
	}
}

// proof shows where the steps part and, on the home page, what was signed and by which rule.
func (a answerer) proof() g.Node {
	var nodes g.Group
	if a.Differences != nil {
		nodes = append(nodes, H2(g.Text("Where it goes wrong")), a.sideBySide(wording.CauseColumns(a.Answer), a.Differences...))
	}
	if a.ServersString && a.Differences == nil && a.Compared.Label != "" {
		nodes = append(nodes, H2(g.Text("Where it goes wrong")), a.sideBySide(wording.StringColumns(a.Answer), a.Compared))
	}
	if a.home && a.Comparison != nil && !a.ServersString {
		nodes = append(nodes, H2(g.Text("Your string")), a.comparison())
	}
	if a.home && a.Message.Parts != nil {
		tints := a.Tints
		nodes = append(nodes, bar(H2(g.Text("What was signed")), Span(Class("size"), g.Text(wording.Bytes(a.Message.Parts.Len())))),
			Div(Data("step", a.Message.ID), Class("centrepiece"), Div(Class("value"), a.labelled(a.Message.Parts, &tints))))
	}
	if a.home && a.Rule != "" {
		nodes = append(nodes, H2(g.Text("The rule")), Pre(Class("code rule"), highlighted(a.Rule, nil)))
	}
	return g.If(nodes != nil, Section(Class("card evidence"), nodes))
}

func (a answerer) comparison() g.Node {
	return g.Group{P(Class("message note"), prose(a.Comparison.Explanation)), g.If(a.Compared.Label != "" && a.Compared.At >= 0, a.sideBySide(wording.StringColumns(a.Answer), a.Compared))}
}
