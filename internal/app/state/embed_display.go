package state

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/signwright/signwright/signing"
)

// embedSections are the parts of the playground that an embed can show or leave out.
var embedSections = []string{"title", "keys", "options", "request", "result", "steps", "send", "code"}

// Shows reports whether one of the embedSections is drawn.
func (f *Form) Shows(section string) bool {
	chosen := f.Views["sections"]
	return chosen == "" || slices.Contains(strings.Fields(chosen), section)
}

// applyDisplay gives a new form the embed's sections, language and framework, and its word that the keys are public.
func (p *Playground) applyDisplay(f *Form) {
	if sections, _ := readSections(p.attributes["sections"]); sections != "" {
		f.Views["sections"] = sections
	}
	if language := LanguageID(p.attributes["language"]); language != "" {
		f.Views[LanguageView] = language
	}
	if framework := strings.TrimSpace(p.attributes["framework"]); framework != "" {
		f.Views[FrameworkView] = framework
	}
	if public, _ := readPublicExample(p.attributes); public && !f.OwnKeys() {
		f.Public = true
	}
}

// displayFault returns what is wrong with the attributes that applyDisplay reads.
// The language is checked by Code, since only the Worker knows the languages.
func displayFault(attributes map[string]string) error {
	_, inSections := readSections(attributes["sections"])
	_, inPublic := readPublicExample(attributes)
	return cmp.Or(inSections, inPublic)
}

// readSections returns the sections that some text names, each once and in order.
func readSections(text string) (string, error) {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	for _, word := range words {
		if !slices.Contains(embedSections, word) {
			return "", signing.ErrInvalid.At("", "This embed has no section %.40q, so it shows them all: %s.", word, strings.Join(embedSections, ", "))
		}
	}
	return strings.Join(slices.DeleteFunc(slices.Clone(embedSections), func(s string) bool { return !slices.Contains(words, s) }), " "), nil
}

// readPublicExample takes no other word for a yes, since "no" or "0" would then give keys away.
func readPublicExample(attributes map[string]string) (bool, error) {
	value, given := attributes["public-example"]
	switch strings.ToLower(strings.TrimSpace(value)) {
	case "", "true", "public-example":
		return given, nil
	case "false":
		return false, nil
	}
	return false, signing.ErrInvalid.At("", "The public-example of this embed must be empty, true or false.")
}

// LanguageID returns the id that a language's name, or another usual word for it, stands for.
func LanguageID(name string) string {
	switch name = strings.ToLower(strings.TrimSpace(name)); name {
	case "sh", "shell", "zsh", "curl":
		return "bash"
	case "c#", "cs", "c-sharp", "c sharp", ".net", "dotnet":
		return "csharp"
	case "golang":
		return "go"
	case "js", "mjs", "node", "nodejs", "node.js", "ts", "typescript":
		return "javascript"
	case "objc", "obj-c", "objectivec", "objective c":
		return "objective-c"
	case "ps", "ps1", "pwsh":
		return "powershell"
	case "py", "python3":
		return "python"
	case "rb":
		return "ruby"
	}
	return name
}
