package state

import (
	"cmp"
	"slices"
	"strings"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/snippet"
)

// The keys in Views that say which program is wanted.
const (
	PurposeView   = "purpose" // a Mode
	LanguageView  = "language"
	FrameworkView = "framework"
)

// Code is a program that signs the form's request or verifies its scheme, or the reason why there is none.
type Code struct {
	Purpose Mode
	// Languages and Frameworks are those to choose from, and Framework is the one that a verifier is wired to.
	Languages  []snippet.Language
	Frameworks []snippet.Framework
	Framework  string
	Program    *snippet.Snippet
	Err        *signing.Error
}

// Code prints the chosen program. Until they choose, someone who receives the request gets a verifier, if there is one.
func (f *Form) Code() *Code {
	language, unknown := findLanguage(snippet.Languages(), f.Views[LanguageView])
	if chosen := Mode(f.Views[PurposeView]); f.Mode == Verify && unknown == nil && chosen != Sign {
		receiver := language
		if f.Views[LanguageView] == "" || chosen == Verify && FrameworksOf(language) == nil {
			receiver = "javascript"
		}
		if chosen == Verify || f.Asker() == diagnose.Verifier {
			if code := f.verifier(receiver); chosen == Verify || code.Err == nil || code.Err.Code != signing.ErrNoSnippet {
				return code
			}
		}
	}
	code := &Code{Purpose: Sign, Languages: snippet.Languages()}
	req, err := f.Request()
	if err = cmp.Or(unknown, err); err == nil {
		code.Program, err = snippet.Print(f.Scheme, req, f.SigningInputs(), language)
	}
	code.Err = Known(err)
	return code
}

func (f *Form) verifier(language string) *Code {
	code := &Code{Purpose: Verify, Frameworks: FrameworksOf(language)}
	code.Languages = slices.DeleteFunc(snippet.Languages(), func(l snippet.Language) bool { return FrameworksOf(l.ID) == nil })
	for i, framework := range code.Frameworks { // the choice outlasts a visit to another language
		if i == 0 || strings.EqualFold(framework.ID, f.Views[FrameworkView]) {
			code.Framework = framework.ID
		}
	}
	req, _ := f.Request()
	program, err := snippet.PrintVerifier(f.Scheme, req, f.Inputs(), language, code.Framework)
	code.Program, code.Err = program, Known(err)
	return code
}

// FrameworksOf returns those of a language, which is nil if it has no verifier.
func FrameworksOf(language string) (own []snippet.Framework) {
	for _, framework := range snippet.Frameworks() {
		if framework.Language == language {
			own = append(own, framework)
		}
	}
	return own
}

// findLanguage returns the id of a language, which an embed's attribute may have named wrongly.
func findLanguage(languages []snippet.Language, wanted string) (string, error) {
	var names []string
	for _, l := range languages {
		if wanted == "" || wanted == l.ID || strings.EqualFold(wanted, l.Name) {
			return l.ID, nil
		}
		names = append(names, l.Name)
	}
	return "", signing.ErrInvalid.At("", "There is no code in the language %.40q. The languages are %s.", wanted, strings.Join(names, ", "))
}
