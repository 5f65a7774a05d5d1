package cli

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
)

func (a *app) schemesCommand() *cobra.Command {
	var asText bool
	c := &cobra.Command{
		Use:   "schemes [WORD...]",
		Short: "List the built-in schemes, or describe one",
		Long: `Lists the schemes that have every word in their name, their other names, their
headers or their hash. Given a scheme's id, it also shows its rule and inputs.`,
		Example: `  signwright schemes webhooks
  signwright schemes x-hub-signature
  signwright schemes stripe --recipe > mine.scheme`,
		Args: arguments, ValidArgsFunction: completeScheme,
		RunE: func(_ *cobra.Command, words []string) error {
			if len(words) == 1 && strings.ContainsAny(words[0], `/\.`) && !asText && !a.json && isFile(words[0]) {
				scheme, err := a.readScheme(words[0])
				if err == nil {
					a.drawScheme(scheme)
				}
				return err
			}
			return a.schemes(strings.ToLower(strings.Join(words, " ")), asText)
		},
	}
	c.Flags().BoolVar(&asText, "recipe", false, "print the scheme's recipe, to change and use as a file")
	a.addJSONFlag(c)
	return c
}

func (a *app) schemes(words string, asText bool) error {
	found := slices.DeleteFunc(catalog.List(), func(e catalog.Entry) bool {
		return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return !strings.Contains(wording.SearchWords(builtin.Recipe(e)), word) })
	})
	named := slices.IndexFunc(found, func(e catalog.Entry) bool { return e.ID == words || len(found) == 1 })
	switch {
	case asText && named < 0:
		return signing.ErrInvalid.At("scheme", "--recipe needs the id of one scheme. `signwright schemes` lists them.")
	case asText:
		return a.out.Document([]byte(found[named].Text))
	case a.json:
		return cmp.Or(a.printJSON(jsontree.List(found, api.SchemeValue), mask{}), noUnless(len(found) > 0))
	case len(found) == 0:
		a.note("No scheme matches. `signwright discover` can work out a rule from one signed request.")
		return errNo
	case named >= 0:
		a.drawScheme(builtin.Recipe(found[named]))
		if found = slices.Delete(found, named, named+1); len(found) > 0 {
			painter{Writer: a.out}.heading("Also found")
		}
	}
	var rows [][]terminal.Span
	for _, e := range found {
		rows = append(rows, []terminal.Span{terminal.Strong.Text(e.ID), terminal.Plain.Text(e.Name), terminal.Faint.Text(e.About.Group)})
	}
	a.out.Table(0, rows)
	return nil
}

func (a *app) drawScheme(r *recipe.Recipe) {
	p := painter{Writer: a.out}
	p.Line(terminal.Strong.Text(r.ID), terminal.Plain.Text(strings.TrimSuffix(" · "+r.Name+" · "+r.About.Group, " · ")))
	if rule := cmp.Or(r.About.Rule, r.About.Summary); rule != "" {
		p.say("", rule)
	}
	var inputs []string
	for _, input := range r.Inputs {
		line := input.Label + ". " + howToGive(input)
		if input.ID == recipe.SecretValue {
			line = input.Label + ". Set SIGNING_SECRET."
		}
		if input.Choices != nil {
			var values []string
			for _, choice := range input.Choices {
				values = append(values, choice.Value)
			}
			line += " One of: " + strings.Join(values, ", ") + "."
		}
		if input.Default != "" {
			line += " The default is " + input.Default + "."
		} else if !input.Required {
			line += " Optional."
		}
		inputs = append(inputs, line)
	}
	p.list("Inputs", inputs)
	p.list("Easy to get wrong", slices.Concat(r.About.Traps, r.About.MixUps))
}

func isFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && !info.IsDir()
}
