package cli

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/paste"
	"github.com/signwright/signwright/signing/recipe"
)

// standardInput is its name among files.
const standardInput = "-"

// fileIn returns the file among a command's last arguments, or else standard input.
func fileIn(args []string) string { return append(args, standardInput)[0] }

// readFile reads a file or standard input, and stops at the limit.
func (a *app) readFile(name string) ([]byte, error) {
	if name == standardInput && terminal.IsKeyboard(a.Stdin) {
		end := "Ctrl-D"
		if runtime.GOOS == "windows" {
			end = "Ctrl-Z and Enter"
		}
		a.note("Paste it here, then press " + end + " on a new line. A terminal may cut long lines and add a line end, so a file or a pipe is safer.")
	}
	data, err := terminal.Await(a.ctx, func() ([]byte, error) {
		in := a.Stdin
		if name != standardInput {
			file, err := os.Open(name)
			if err != nil {
				return nil, err
			}
			defer file.Close()
			in = file
		}
		return io.ReadAll(io.LimitReader(in, signing.MaxBody+1))
	})
	if fault, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, signing.ErrUnreadable.At("", "Cannot read %s: %s.", describeFile(name), fault.Err)
	} else if len(data) > signing.MaxBody {
		return nil, signing.ErrTooLarge.At("", "Cannot read %s: it is larger than the limit of %d MiB.", describeFile(name), signing.MaxBody>>20)
	}
	return data, err
}

func describeFile(name string) string {
	if name == standardInput {
		return "standard input"
	}
	return name
}

// readScheme returns the built-in scheme with an id, or else the recipe in a file. For "" it returns nil.
func (a *app) readScheme(name string) (*recipe.Recipe, error) {
	if name == "" {
		return nil, nil
	}
	scheme, unknown := builtin.Find(name)
	if unknown == nil {
		return scheme, nil
	}
	if _, err := os.Stat(name); err != nil && !strings.ContainsAny(name, `./\`) {
		// The library lists every id, where a command can.
		sentences, _, _ := strings.Cut(unknown.Error(), " The schemes are")
		return nil, signing.ErrUnknownScheme.At("scheme", "%s `signwright schemes` lists them.", sentences)
	}
	file, err := a.readFile(name)
	if err != nil {
		return nil, err
	}
	scheme, err = recipe.Parse(file)
	return scheme, inFile(name, err)
}

// inFile says which file an error is about.
func inFile(name string, err error) error {
	fault, ok := errors.AsType[*signing.Error](err)
	if !ok || name == standardInput {
		return err
	}
	named := *fault
	named.Message = name + ": " + fault.Message
	return &named
}

// completeScheme completes a first argument that is a scheme.
func completeScheme(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var ids []cobra.Completion
	for _, e := range catalog.List() {
		if len(args) == 0 && strings.HasPrefix(e.ID, typed) {
			ids = append(ids, cobra.CompletionWithDesc(e.ID, e.Name))
		}
	}
	return ids, cobra.ShellCompDirectiveDefault
}

// addSchemeFlag is for a command that can work the scheme out.
func addSchemeFlag(c *cobra.Command, name *string) {
	c.Flags().StringVar(name, "scheme", "", "a scheme's `id` or a recipe's file (default: worked out)")
	_ = c.RegisterFlagCompletionFunc("scheme", func(c *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		return completeScheme(c, nil, typed)
	})
}

// readTime reads a flag's time as the page reads one that is typed. For "" it returns the zero time.
func (a *app) readTime(flag, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	t, how, err := timefmt.ParseTyped(text)
	if err != nil {
		return t, signing.ErrInvalid.At(flag, "--%s: %s", flag, err)
	}
	if how != timefmt.Label(timefmt.RFC3339) {
		a.note("--" + flag + " was read as " + how + ": " + timefmt.Write(timefmt.RFC3339, t) + ".")
	}
	return t, nil
}

var errTwoInputs = signing.ErrInvalid.At("", "Standard input cannot hold both the secret and the request. Put one in a file.")

// readPaste is readFile for the input that a command is about.
func (a *app) readPaste(name string) ([]byte, error) {
	if name == standardInput && a.keys.secretFile == standardInput {
		return nil, errTwoInputs
	}
	data, err := a.readFile(name)
	if err == nil && len(bytes.TrimSpace(data)) == 0 {
		return nil, signing.ErrUnreadable.At("", "There is nothing in %s.", describeFile(name))
	}
	return data, err
}

// readNamedScheme is readScheme for an argument, which must name one.
func (a *app) readNamedScheme(name string) (*recipe.Recipe, error) {
	if name == "" || strings.Contains(name, "://") {
		return nil, signing.ErrMissing.At("scheme", "Name the scheme first, and then the URL. `signwright schemes` lists them.")
	}
	return a.readScheme(name)
}

// requestsIn returns the requests of a paste, and at least one. A log gives only the one that explain would speak of.
func (a *app) requestsIn(text []byte) (requests []signing.Request, err error) {
	result, err := paste.Parse(text, nil)
	if err != nil {
		if answer, _ := explain.Run(explain.Question{Text: text}); answer != nil && answer.Request != nil {
			return []signing.Request{*answer.Request}, nil
		}
		return nil, err
	}
	for _, e := range result.Entries {
		requests = append(requests, e.Request)
	}
	for _, w := range append(result.Warnings, result.Entries[0].Warnings...) {
		a.note(w.Message)
	}
	return requests, nil
}
