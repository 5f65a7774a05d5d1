package cli

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"strings"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/signing/snippet"
)

type codeFlags struct{ purpose, framework, request string }

func (a *app) codeCommand() *cobra.Command {
	var f codeFlags
	c := &cobra.Command{
		Use:   "code SCHEME LANGUAGE",
		Short: "Print a program that verifies a webhook, or signs a request",
		Long: `For a webhook it prints a receiver that verifies the raw body, and for an API a
program that signs. It needs no secret: the program reads that from SIGNING_SECRET.

` + languagesHelp(),
		Example: `  signwright code stripe javascript --framework express > verify.mjs
  signwright code github go
  signwright code onshape python --request request.txt`,
		Args: arguments, ValidArgsFunction: completeCode,
		RunE: func(_ *cobra.Command, args []string) error { return a.code(args[0], args[1], f) },
	}
	c.Flags().StringVar(&f.purpose, "purpose", "", "sign or verify (default: verify for a webhook, or with --framework)")
	c.Flags().StringVar(&f.framework, "framework", "", "`name` of the one to wire a verifier to (default: the language's first)")
	c.Flags().StringVar(&f.request, "request", "", "`file` with the request to sign (default: the scheme's example)")
	_ = c.RegisterFlagCompletionFunc("purpose", cobra.FixedCompletions([]string{api.ToSign, api.ToVerify}, cobra.ShellCompDirectiveNoFileComp))
	_ = c.RegisterFlagCompletionFunc("framework", func(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
		return frameworksOf(state.LanguageID(append(args, "", "")[1])), cobra.ShellCompDirectiveNoFileComp
	})
	a.addInputFlags(c)
	return c
}

func frameworksOf(language string) (ids []string) {
	for _, f := range state.FrameworksOf(language) {
		ids = append(ids, f.ID)
	}
	return ids
}

func languagesHelp() string {
	help := "Languages, with the frameworks of their verifiers:"
	for _, l := range snippet.Languages() {
		help += fmt.Sprintf("\n  %-13s%s", l.ID, cmp.Or(strings.Join(frameworksOf(l.ID), ", "), "(signs only)"))
	}
	return help
}

func completeCode(c *cobra.Command, args []string, typed string) (ids []cobra.Completion, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		return completeScheme(c, args, typed)
	}
	for _, l := range snippet.Languages() {
		if len(args) == 1 {
			ids = append(ids, l.ID)
		}
	}
	return ids, cobra.ShellCompDirectiveNoFileComp
}

func (a *app) code(schemeName, language string, f codeFlags) error {
	scheme, err := a.readScheme(schemeName)
	if err != nil {
		return err
	}
	inputs, err := a.givenInputs(scheme)
	if err != nil {
		return err
	}
	var req signing.Request
	if f.request != "" {
		text, err := a.readPaste(f.request)
		if err != nil {
			return err
		}
		requests, err := a.requestsIn(text)
		if err != nil {
			return inFile(f.request, err)
		}
		req = requests[0]
	}
	purpose := f.purpose
	if purpose == "" && (f.framework != "" || model.IsWebhook(scheme.About)) {
		purpose = api.ToVerify
	} else if purpose != api.ToVerify && f.request == "" {
		req, inputs = exampleToSign(scheme, inputs)
	}
	program, err := api.Snippet(scheme, req, inputs, state.LanguageID(language), purpose, f.framework)
	if errors.Is(err, signing.ErrNoSnippet) && purpose == api.ToVerify {
		return signing.ErrNoSnippet.At("", "%s For a program that signs, add --purpose sign.", err)
	} else if err != nil {
		return withRemedy(scheme, err)
	}
	if a.json {
		return a.printJSON(api.SnippetValue(program), mask{})
	}
	return a.out.Document([]byte(program.Code))
}

// exampleToSign returns a scheme's own example. Its keys are left out, so that the program reads the user's.
func exampleToSign(scheme *recipe.Recipe, given signing.Inputs) (signing.Request, signing.Inputs) {
	own := *scheme
	state.CompleteExample(&own)
	inputs := own.Example.Inputs
	delete(inputs, recipe.KeyIDValue)
	maps.Copy(inputs, given)
	return own.Example.Request, inputs
}
