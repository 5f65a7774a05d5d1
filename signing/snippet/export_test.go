package snippet

import (
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// PrintDriven prints a verifier with further templates, among them "wiring:driver".
func PrintDriven(r *recipe.Recipe, inputs signing.Inputs, language, driver string) (string, error) {
	i, err := findLanguage(language)
	if err != nil {
		return "", err
	}
	return printVerifier(parseTemplates(*languages[i].source+*languages[i].verifier+driver), r, signing.Request{}, inputs, "driver")
}
