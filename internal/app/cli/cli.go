// Package cli is the command line: a thin face on the library, in the page's own words.
// Each command has a file, and docs/command-line.md is the manual.
package cli

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
)

// System is all that the commands use of the machine, but for files and the network.
type System struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Environ        []string
	Now            func() time.Time
	// Site is the playground as a zip file, or "" if it must be built to be served.
	Site string
}

// app is one run of a command.
type app struct {
	System
	ctx      context.Context
	out, err *terminal.Writer // results go to out, and all else to err

	json, showSecrets bool
	keys              keyFlags
}

// The exit statuses.
const (
	statusYes         = 0
	statusNo          = 1
	statusUsage       = 2
	statusInterrupted = 130
)

// errNo ends a command that has given its answer, and that is not "valid", "found" or "passed".
var errNo = errors.New("the answer is no")

// errReported ends a command that has gone on past some unreadable input, and has said so.
var errReported = errors.New("some input could not be read")

// failure is an error that is not in the usage or the input, such as a server that cannot be reached.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func noUnless(yes bool) error {
	if yes {
		return nil
	}
	return errNo
}

// Run runs a command until it is done or ctx ends, and returns the exit status.
func Run(ctx context.Context, args []string, system System) int {
	a := &app{System: system, ctx: ctx}
	a.out, a.err = terminal.New(a.Stdout, a.getenv), terminal.New(a.Stderr, a.getenv)
	root := a.root()
	root.SetArgs(withTwoDashes(root, args))
	switch err := root.Execute(); {
	case err == nil:
		return statusYes
	case errors.Is(err, errNo):
		return statusNo
	case ctx.Err() != nil:
		return statusInterrupted
	case errors.Is(err, errReported):
		return statusUsage
	case errors.As(err, new(failure)):
		a.complain(err)
		return statusNo
	default:
		a.complain(err)
		return statusUsage
	}
}

func (a *app) root() *cobra.Command {
	root := a.serveCommand()
	root.Use, root.Short = "signwright", "Find out why a signed HTTP request is refused"
	root.Long = `Signwright signs and verifies HTTP requests, and says why a signature is refused.
With no command it serves the playground.

The secret comes from SIGNING_SECRET, from --secret-file or from a hidden prompt.
The exit status is 0 for valid, found or passed, 1 for any other answer, and 2
for bad usage or unreadable input.`
	root.Example = `  signwright explain request.txt
  signwright listen --forward http://localhost:8000
  signwright code stripe python --framework flask
  signwright test stripe http://localhost:8000/webhook`
	a.addVersionFlag(root)
	root.Args = nil // so that a misspelt command gets a suggestion
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetIn(a.Stdin)
	root.SetOut(a.Stdout)
	root.SetErr(a.Stderr)
	root.SetFlagErrorFunc(flagError)
	root.AddCommand(
		a.explainCommand(), a.verifyCommand(), a.discoverCommand(), a.signCommand(), a.sendCommand(),
		a.codeCommand(), a.listenCommand(), a.testCommand(), a.schemesCommand(), a.serveCommand(),
	)
	// Cobra's own commands would answer a wrong word with their help, and status 0.
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, c := range root.Commands() {
		switch c.Name() {
		case "completion":
			c.Example = "  signwright completion bash > ~/.local/share/bash-completion/completions/signwright"
			c.Args, c.RunE = nil, func(c *cobra.Command, _ []string) error { return usageError(c, "Give bash, zsh, fish or powershell.") }
		case "help":
			c.Example = "  signwright help explain"
			c.Args = func(_ *cobra.Command, args []string) error { _, _, err := root.Find(args); return err }
		}
	}
	return root
}

func init() { cobra.EnableCommandSorting, cobra.MousetrapHelpText = false, "" }

// withTwoDashes respells long flags that have one dash, such as the server's released -addr.
func withTwoDashes(root *cobra.Command, args []string) []string {
	args = append([]string{}, args...)
	for i, arg := range args {
		name, _, _ := strings.Cut(strings.TrimPrefix(arg, "-"), "=")
		if arg == "--" {
			break
		}
		isFlag := func(c *cobra.Command) bool { return c.Flags().Lookup(name) != nil }
		if strings.HasPrefix(arg, "-") && (name == "help" || name == "version" || name == "secret" || slices.ContainsFunc(root.Commands(), isFlag)) {
			args[i] = "-" + arg
		}
	}
	return args
}

func flagError(c *cobra.Command, err error) error {
	if strings.HasSuffix(err.Error(), "--secret") {
		return errSecretAsArgument
	}
	sentence, _, _ := strings.Cut(err.Error(), " in -") // what follows a letter that is no flag may be a secret
	return usageError(c, sentence+".")
}

func usageError(c *cobra.Command, sentence string) error {
	return signing.ErrInvalid.At("", "%s See `%s --help`.", sentence, c.CommandPath())
}

// arguments takes those that a command's Use names. It quotes none, as one may be a secret.
func arguments(c *cobra.Command, args []string) error {
	_, names, _ := strings.Cut(c.Use, " ")
	required, optional, hasOptional := strings.Cut(names, "[")
	least := len(strings.Fields(required))
	switch given := slices.Index(append(slices.Clip(args), ""), ""); { // an empty one is mostly a variable that is not set
	case given < least:
		return usageError(c, "Give "+strings.Join(strings.Fields(required)[given:], " and ")+".")
	case len(args) == least, hasOptional && len(args) == least+1, strings.Contains(optional, "..."):
		return nil
	}
	return usageError(c, "There are too many arguments for `"+c.Use+"`. The secret is never one.")
}

// complain reports an error, and with --json gives it to programs too.
func (a *app) complain(err error) {
	if a.sayError(err); a.json {
		_ = a.printJSON(jsontree.NewObject("error", api.Failure(err)), a.maskOf(nil, signing.Request{}, nil))
	}
}

func (a *app) sayError(err error) {
	lead := terminal.Bad.Text("signwright: ")
	for line := range strings.Lines(strings.TrimSpace(err.Error())) {
		if line = strings.TrimSpace(line); line != "" {
			a.err.Say(lead, terminal.Plain.Text(line))
			lead = terminal.Pad(terminal.Width(lead))
		}
	}
}

// note writes a remark that is no part of the result.
func (a *app) note(sentences string) { painter{Writer: a.err}.note(sentences) }

func (a *app) getenv(name string) string {
	for _, variable := range a.Environ {
		if value, found := strings.CutPrefix(variable, name+"="); found {
			return value
		}
	}
	return ""
}

// progress returns what long work reports to, which also ends it on Ctrl-C, and a function to call when it is over.
func (a *app) progress(label string) (signing.Progress, func()) {
	show, wipe := a.err.Progress(label)
	return func(done, total int) error {
		show(done, total)
		return a.ctx.Err()
	}, wipe
}
