package cli

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/textfile"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// keyFlags say where the secret and a scheme's other inputs come from.
type keyFlags struct {
	secretFile, keyID string
	inputs            []string
}

const secretSources = "Set SIGNING_SECRET, name a file with --secret-file, or type it at the prompt in a terminal."

var errSecretAsArgument = signing.ErrInvalid.At(recipe.SecretValue,
	"A secret is never an argument, which other users and the shell's history could read. %s", secretSources)

// addKeyFlags is for a command that computes with the secret.
func (a *app) addKeyFlags(c *cobra.Command) {
	a.addInputFlags(c)
	c.Flags().StringVar(&a.keys.secretFile, "secret-file", "", "`file` that holds the secret (default: SIGNING_SECRET, or a hidden prompt)")
	c.Flags().BoolVar(&a.showSecrets, "show-secrets", false, "do not mask secrets")
}

func (a *app) addInputFlags(c *cobra.Command) {
	c.Flags().StringVar(&a.keys.keyID, "key-id", "", "the key's `id`, where the scheme has one (default: SIGNING_KEY_ID)")
	c.Flags().StringArrayVarP(&a.keys.inputs, "input", "i", nil, "another of the scheme's inputs, as `name=value`; \"signwright schemes ID\" lists them")
	a.addJSONFlag(c)
}

// need says what a command does without a secret.
type need bool

const secretNeeded, secretOptional need = true, false

// readInputs returns the secret and the other inputs of a scheme, which is nil if it is not known yet.
func (a *app) readInputs(scheme *recipe.Recipe, need need) (signing.Inputs, error) {
	inputs, err := a.givenInputs(scheme)
	if err != nil {
		return nil, err
	}
	switch {
	case a.keys.secretFile != "":
		inputs[recipe.SecretValue], err = a.readSecretFile(a.keys.secretFile)
	case inputs[recipe.SecretValue] == "":
		inputs[recipe.SecretValue], err = a.askSecret(scheme, need)
	}
	if err == nil && need == secretNeeded && strings.TrimSpace(inputs[recipe.SecretValue]) == "" {
		err = signing.ErrMissing.At(recipe.SecretValue, "The secret is needed. %s", secretSources)
	}
	return inputs, err
}

func inputIDs(scheme *recipe.Recipe) string {
	var ids []string
	for _, input := range scheme.Inputs {
		ids = append(ids, input.ID)
	}
	return strings.Join(ids, ", ")
}

// givenInputs returns those in the flags and in the environment, where they have the names that snippets read.
func (a *app) givenInputs(scheme *recipe.Recipe) (signing.Inputs, error) {
	inputs := signing.Inputs{}
	for _, variable := range a.Environ {
		name, value, _ := strings.Cut(variable, "=")
		if name, ours := strings.CutPrefix(name, "SIGNING_"); ours && value != "" && name != "TIME" && name != "NONCE" && name != "ORIGIN" {
			if input, ok := findInput(scheme, strings.ToLower(name)); ok {
				inputs[input.ID] = value
			}
		}
	}
	for _, pair := range a.keys.inputs {
		name, value, isPair := strings.Cut(pair, "=")
		switch input, ok := findInput(scheme, name); {
		case !isPair:
			return nil, signing.ErrInvalid.At("input", "Write --input as name=value.")
		case !ok:
			return nil, signing.ErrInvalid.At("input", "%s has no input %.40q. Its inputs are: %s.", scheme.Name, name, inputIDs(scheme))
		case input.ID == recipe.SecretValue:
			return nil, errSecretAsArgument
		case input.Secret && input.ID != recipe.KeyIDValue:
			return nil, signing.ErrInvalid.At(input.ID, "%s is a secret, so it is never an argument. Set %s.", input.Label, model.EnvironmentName(input.ID))
		default:
			inputs[input.ID] = value
		}
	}
	if a.keys.keyID != "" {
		inputs[recipe.KeyIDValue] = a.keys.keyID
	}
	return inputs, nil
}

// findInput takes "key_id" or "key-id" for "keyId". Without a scheme, any name is an input.
func findInput(scheme *recipe.Recipe, name string) (recipe.Input, bool) {
	if scheme == nil {
		words := strings.Split(strings.ReplaceAll(name, "-", "_"), "_")
		for i := 1; i < len(words); i++ {
			first := min(1, len(words[i]))
			words[i] = strings.ToUpper(words[i][:first]) + words[i][first:]
		}
		return recipe.Input{ID: strings.Join(words, "")}, true
	}
	bare := strings.NewReplacer("_", "", "-", "").Replace
	for _, input := range scheme.Inputs {
		if strings.EqualFold(bare(input.ID), bare(name)) {
			return input, true
		}
	}
	return recipe.Input{}, false
}

// readSecretFile drops what an editor adds: a byte order mark, and one line end.
func (a *app) readSecretFile(name string) (string, error) {
	if _, err := os.Stat(name); name != standardInput && err != nil { // the name may be the secret itself
		return "", signing.ErrUnreadable.At(recipe.SecretValue, "--secret-file takes the name of a file, and there is none of that name.")
	}
	file, err := a.readFile(name)
	if err != nil {
		return "", err
	}
	text, _ := textfile.Decode(file)
	secret := strings.TrimSuffix(strings.TrimSuffix(string(text), "\n"), "\r")
	if secret == "" {
		return "", signing.ErrMissing.At(recipe.SecretValue, "There is no secret in %s.", describeFile(name))
	}
	return secret, nil
}

func (a *app) askSecret(scheme *recipe.Recipe, need need) (string, error) {
	question := "Secret"
	if input, ok := findInput(scheme, recipe.SecretValue); ok && input.Label != "" {
		question = input.Label
	}
	if question += " (hidden"; need == secretOptional {
		question += "; Enter goes on without it"
	}
	secret, err := a.err.AskHidden(a.ctx, question+"):")
	if errors.Is(err, terminal.ErrNobody) {
		return "", nil
	}
	return secret, err
}

// withRemedy adds to the library's error about a missing input how to give it here.
func withRemedy(scheme *recipe.Recipe, err error) error {
	fault, ok := errors.AsType[*signing.Error](err)
	if !ok || fault.Code != signing.ErrMissing || scheme == nil {
		return err
	}
	if input, ok := scheme.Input(fault.Field); ok {
		return fault.Code.At(fault.Field, "%s %s", fault.Message, howToGive(input))
	}
	return err
}

func howToGive(input recipe.Input) string {
	switch {
	case input.ID == recipe.SecretValue:
		return secretSources
	case input.ID == recipe.KeyIDValue:
		return "Set SIGNING_KEY_ID, or add --key-id."
	case input.Secret:
		return "Set " + model.EnvironmentName(input.ID) + "."
	}
	return "Add --input " + input.ID + "=VALUE."
}
