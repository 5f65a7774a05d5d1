package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/signing/discover"
	"github.com/signwright/signwright/signing/recipe"
)

func (a *app) discoverCommand() *cobra.Command {
	var signature, message string
	c := &cobra.Command{
		Use:   "discover [FILE]",
		Short: "Work out the rule of a signed request",
		Long: `Searches for the rule under which the secret gives the request's signature. More
requests in the same file rule out rules that fit by chance. The recipe goes to
standard output and all else to standard error, so that it can be saved and used
as the SCHEME of any other command.`,
		Example: `  signwright discover request.txt > acme.scheme
  signwright code acme.scheme python`,
		Args: arguments,
		RunE: func(_ *cobra.Command, args []string) error { return a.discover(fileIn(args), signature, message) },
	}
	c.Flags().StringVar(&signature, "signature", "", "the signature, if the request lacks it or has several values like one")
	c.Flags().StringVar(&message, "message", "", "`file` with the string that was signed, if you have it")
	a.addKeyFlags(c)
	return c
}

func (a *app) discover(file, signature, message string) error {
	const mostOthers = 16
	text, err := a.readPaste(file)
	if err != nil {
		return err
	}
	requests, err := a.requestsIn(text)
	if err != nil {
		return inFile(file, err)
	}
	options := discover.Options{Signature: signature, Others: requests[1:min(len(requests), 1+mostOthers)]}
	if message != "" {
		if options.TheirMessage, err = a.readFile(message); err != nil {
			return err
		}
	}
	inputs, err := a.readInputs(nil, secretNeeded)
	if err != nil {
		return err
	}
	var wipe func()
	options.Progress, wipe = a.progress("Trying rules")
	result, err := discover.Run(requests[0], inputs, options)
	if wipe(); err != nil {
		return err
	}
	m := a.maskOf(nil, requests[0], inputs)
	if a.json {
		err = a.printJSON(api.DiscoveryValue(result), m)
	} else {
		err = a.drawDiscovery(result, m)
	}
	return cmp.Or(err, noUnless(len(result.Found) > 0))
}

func (a *app) drawDiscovery(result *discover.Result, m mask) (err error) {
	p := painter{a.err, m}
	notes := append(strings.FieldsFunc(result.CutShort, func(c rune) bool { return c == '\n' }), result.Notes...)
	if len(result.Found) == 0 {
		p.Line(terminal.Bad.Text("No rule found"))
	} else {
		first := result.Found[0]
		p.Line(terminal.Good.Text("Rule found"))
		p.Say(terminal.Pad(0), terminal.Strong.Text(first.Summary))
		if first.Scheme != "" {
			p.say("", "It is the rule of the built-in scheme `"+first.Scheme+"`.")
			notes = slices.DeleteFunc(notes, func(note string) bool { return strings.HasSuffix(note, " has the same rule.") })
		}
		p.message(first.Steps.Get(recipe.MessageStep))
		if a.out.IsTerminal() {
			p.Line()
		}
		err = a.out.Document([]byte(state.RuleText(first.Recipe)))
	}
	var others []string
	for _, find := range result.Found[min(1, len(result.Found)):] {
		others = append(others, cmp.Or(unsaid(find.Summary, result.Found[0].Summary), find.Summary))
	}
	p.list("These fit too (--json has their recipes)", others)
	p.list("Notes", notes)
	p.list("What to try next", withFlags(result.Next, discoverAdvice, searchAdvice))
	return err
}
