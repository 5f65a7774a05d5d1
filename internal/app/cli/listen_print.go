package cli

import (
	"strconv"
	"time"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
)

// difference says how the app's verdict differs, or is "".
func (r *arrival) difference() string {
	accepted := r.fromApp && r.reply.Status/100 == 2
	if r.standing == signatureRight && r.appRefused() || accepted && r.standing != signatureRight && r.standing != signatureUnchecked {
		return "the signature is " + string(r.standing) + ", and your app answered " + strconv.Itoa(r.reply.Status)
	}
	return ""
}

func (l *listening) print(r *arrival) {
	m := l.maskOf(r.scheme, r.request, l.inputs)
	for i, note := range r.notes {
		r.notes[i] = m.text(note)
	}
	l.printing.Lock()
	defer l.printing.Unlock()
	if l.json {
		_ = l.printJSON(r.value(m), m)
		return
	}
	l.printLine(r)
	p := painter{l.out, m}
	if difference := r.difference(); difference != "" {
		p.Line(terminal.Bad.Text("The verdicts differ: " + difference + "."))
	}
	for _, note := range r.notes {
		p.note(note)
	}
	if r.saved != "" {
		p.Line(terminal.Faint.Text("Saved as " + r.saved))
	}
	if r.answer == nil {
		p.say("", m.text(r.unexplained.Error()))
	} else if r.answer.Outcome != explain.Valid || r.difference() != "" && r.isAboutSignature() {
		l.drawAnswer(r.answer, r.question, answerOptions{flags: []flagAdvice{listenAdvice}})
		p.Line()
	}
}

// printLine writes the time, the method and the target, the verdict and the status.
func (l *listening) printLine(r *arrival) {
	const longest = 200
	line := r.request.Method + " " + r.target
	if m := l.maskOf(r.scheme, r.request, l.inputs); m.hides() { // by their names too, as a token in the query
		shown, _ := m.redactor.Request(signing.Request{Method: r.request.Method, URL: r.target})
		line = shown.Method + " " + shown.URL
	}
	verdict := terminal.Bad.Text("Signature " + string(r.standing))
	switch {
	case r.answer != nil && r.answer.Outcome == explain.Valid:
		verdict = terminal.Good.Text("Valid")
	case r.standing == signatureRight:
		verdict.Style = terminal.Good
	case r.standing == signatureUnchecked:
		verdict.Style = terminal.Mixed
	}
	about := " · answered "
	if r.fromApp {
		about = " · your app answered "
	}
	if r.scheme != nil {
		about = " · " + r.scheme.Name + about
	}
	l.out.Line(clockSpan(r.sent), terminal.Plain.Text(shortened(line, longest)+"  "), verdict, terminal.Plain.Text(about+strconv.Itoa(r.reply.Status)))
}

func clockSpan(t time.Time) terminal.Span { return terminal.Faint.Text(t.Format(time.TimeOnly) + " ") }

func (l *listening) printRefused(status int, reason string) {
	l.printing.Lock()
	defer l.printing.Unlock()
	l.prose().Line(clockSpan(l.Now()), terminal.Bad.Text("Not read"), terminal.Plain.Text(" · answered "+strconv.Itoa(status)+" · "+reason))
}

// value is explain's result, or its error, with the request as it came and what became of it.
func (r *arrival) value(m mask) any {
	var result jsontree.Object
	if r.answer != nil {
		answer := *r.answer
		answer.Request = &r.request
		result, _ = api.AnswerValue(&answer).(jsontree.Object)
	} else {
		failure := api.Failure(r.unexplained)
		for i, member := range failure {
			if text, ok := member.Value.(string); ok {
				failure[i].Value = m.text(text)
			}
		}
		result = jsontree.NewObject("error", failure, "request", api.RequestValue(r.request))
	}
	return append(result, jsontree.NewObject(
		"time", r.sent.UTC().Format(time.RFC3339Nano), "status", numberValue(r.reply.Status), "forwarded", r.fromApp,
		"difference", textOrNull(r.difference()), "saved", textOrNull(r.saved), "notes", api.Texts(r.notes),
	)...)
}

func textOrNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}
