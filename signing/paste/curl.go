package paste

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/signing/paste/internal/shell"
)

func isCurl(text string) bool { return shell.HasCurl(text) }

// readCurl returns the requests that the curl commands in text would send.
func readCurl(text string) (*Result, error) {
	runs, dialect, failure := shell.Read(text)
	if failure != nil {
		return nil, unreadable(failure.Line, failure.Message)
	}
	result := &Result{Format: "curl"}
	if dialect == shell.Cmd {
		result.Format = "curl-cmd"
	}
	var withoutURL Entry
	line := 1
	for _, run := range runs {
		for args, doubts := asSent(run.Args); ; {
			call := &curlCall{Entry: Entry{Warnings: slices.Clone(doubts)}, run: run}
			var err error
			if args, err = call.readOptions(args); err != nil {
				return nil, err
			}
			if len(call.urls) == 0 {
				line = run.Line
				withoutURL.warn("paste-skipped", "paste", "A curl command with no URL is left out.")
			}
			if result.Entries, err = call.appendEntries(result.Entries); err != nil {
				return nil, err
			}
			if len(args) == 0 {
				break
			}
		}
	}
	if len(result.Entries) == 0 {
		return nil, unreadable(line, "The curl command has no URL. Was it cut short?")
	}
	result.Warnings = withoutURL.Warnings
	return result, nil
}

// readOptions reads arguments up to --next, and returns those after it.
func (c *curlCall) readOptions(args []shell.Word) ([]shell.Word, error) {
	for onlyURLs := false; len(args) > 0; {
		arg := args[0]
		args = args[1:]
		text := curlDashes(arg.Text)
		switch {
		case text == "--%", strings.TrimSpace(text) == "":
			continue
		case text == "--" && !onlyURLs:
			onlyURLs = true
			continue
		case onlyURLs || len(text) < 2 || text[0] != '-':
			c.urls = append(c.urls, arg)
			continue
		}
		for text != "" {
			var o curlOption
			switch o, text = curlNextOption(text); {
			case o.name == "next":
				return args, nil
			case o.unknown:
				c.unknownOption(o)
				if !o.joined && strings.HasPrefix(o.spelling, "--") && len(args) > 0 && !curlIsOptionOrURL(args[0].Text) {
					args = args[1:]
				}
			case !o.takesValue || o.joined:
				c.apply(o.name, shell.Word{Text: o.value, Line: arg.Line, Lost: arg.Lost})
			case len(args) == 0:
				return nil, unreadable(arg.Line, "The option "+o.spelling+" has no value. Was the command cut short?")
			default:
				c.apply(o.name, args[0])
				args = args[1:]
			}
		}
	}
	return nil, nil
}

func (c *curlCall) unknownOption(o curlOption) {
	name := "An option"
	if len(o.spelling) <= 24 && strings.Trim(o.spelling, "-abcdefghijklmnopqrstuvwxyzW") == "" {
		name = "The option " + o.spelling
	}
	c.warn("paste-unknown-option", "paste", name+" is not known as one of curl's, and is left out.")
}

// curlDashes undoes what a word processor does to the dashes before an option.
func curlDashes(arg string) string {
	name := strings.TrimLeft(arg, "-‐‑–—−")
	switch dashes := arg[:len(arg)-len(name)]; {
	case strings.Trim(dashes, "-") == "":
		return arg
	case len(name) > 2 && (curlListed(curlValued, name) || curlListed(curlSwitches, strings.TrimPrefix(name, "no-"))):
		return "--" + name
	}
	return "-" + name
}

func curlIsOptionOrURL(arg string) bool {
	return strings.HasPrefix(arg, "-") || strings.ContainsAny(arg, "./") && !strings.Contains(arg, " ")
}
