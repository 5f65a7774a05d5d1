package view

import (
	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/signing"
)

// longestCode is the most of a program that is shown. Copying gives all of it.
const longestCode = 16 << 10

// CodeClips starts the name of a program's clip.
const CodeClips = "code/"

// Program returns the panel with a program that signs the form's request, or verifies its scheme.
func Program(f *state.Form, code *state.Code) Screen {
	r := results{painter: painter{Screen: NewScreen()}, form: f}
	r.set("code", r.program(code))
	return r.Screen
}

func (r results) program(code *state.Code) g.Node {
	var languages, frameworks []option
	for _, language := range code.Languages {
		languages = append(languages, option{language.ID, language.Name})
	}
	for _, framework := range code.Frameworks {
		frameworks = append(frameworks, option{framework.ID, framework.Name})
	}
	shown := map[string]string{state.PurposeView: string(code.Purpose), state.LanguageView: r.form.Views[state.LanguageView], state.FrameworkView: code.Framework}
	if code.Program != nil {
		shown[state.LanguageView] = code.Program.Language
	}
	choose := func(key, label string, options ...option) g.Node {
		_, switcher := viewSwitcher(shown, key, label, options...)
		return switcher
	}
	purpose := g.If(r.form.Mode == state.Verify, choose(state.PurposeView, "Purpose of the code",
		option{string(state.Verify), "Code that verifies"}, option{string(state.Sign), "Code that signs"}))
	choices := g.Group{choose(state.LanguageView, "Language", languages...),
		g.Iff(len(frameworks) > 1, func() g.Node { return choose(state.FrameworkView, "Framework", frameworks...) })}
	if code.Err != nil {
		return g.Group{purpose, g.If(code.Err.Code != signing.ErrNoSnippet, choices), P(Class("lead"), prose(code.Err.Error()))}
	}
	title, about := "A program that signs this request", "Your keys are left out: it reads them from the environment, and stops if one is not set. "+
		"So too for the passwords and tokens that its comments list. It makes a new time and nonce on each run."
	if code.Purpose == state.Verify {
		title, about = "A receiver that verifies the raw body", "It reads your secret from SIGNING_SECRET, and refuses every request while that is empty. "+
			"Once it runs, the command `signwright test` tries it with right and wrong deliveries."
	}
	program := code.Program
	file := CodeClips + program.Filename
	r.Clips[file] = program.Code
	head, skipped, tail := program.Code, 0, ""
	if len(head) > longestCode {
		head, skipped, tail = head[:longestCode/2], len(head)-longestCode, head[len(head)-longestCode/2:]
	}
	return g.Group{
		purpose, choices,
		bar(H3(g.Text(title)),
			action("download", file, g.Text("Download "+program.Filename)), action("copy", file, Aria("label", "Copy the code"), g.Text("Copy"))),
		Pre(ID("program"), Class("code program"), TabIndex("0"), Data("language", program.Language), Data("purpose", string(code.Purpose)), g.Text(head), gap(skipped), g.Text(tail)),
		P(Class("hint"), prose(about)),
	}
}
