package shell

import (
	"strings"
	"unicode"
)

// reach is how far into a line a prompt, or the name of a program, may extend.
const reach = 300

// HasCurl reports whether text holds a curl command.
func HasCurl(text string) bool {
	text, _ = lineFeeds(text)
	_, _, found := firstCurl(text)
	return found
}

// firstCurl returns the first line that runs curl. Only if there is no plain one
// is the search loose: it then takes curl after "#", prose or an unknown prompt.
func firstCurl(text string) (line string, loose, found bool) {
	for _, loose := range []bool{false, true} {
		for line := range strings.Lines(text) {
			if opensOtherForm(line) {
				break
			}
			if curlAt(line) >= 0 && commandStart(line, loose) >= 0 {
				return line, loose, true
			}
		}
	}
	return "", false, false
}

// opensOtherForm reports whether a request in another form, whose body may speak of curl, starts here.
func opensOtherForm(line string) bool {
	line = strings.TrimSpace(line)
	return hasPrefix(line, `"log"`, `{"log"`, "fetch(", "await fetch(", "Invoke-", ":method") ||
		strings.HasSuffix(strings.TrimRight(line, "0123."), " HTTP/") && curlAt(line) < 0
}

// commandStart returns where the shell's text starts in a line, or -1 if the
// line is prose, output or a command that has no bearing on curl.
func commandStart(line string, loose bool) int {
	indent := len(line) - len(trimBlanks(line))
	if indent == len(line) || line[indent] == '#' && !loose {
		return -1
	}
	if bearsOnCurl(line[indent:]) {
		return indent
	}
	for i, r := range line[:min(len(line), reach)] {
		if r == '\'' || r == '"' {
			break
		}
		if strings.ContainsRune("$%#>❯➜λ»›", r) {
			if rest := trimBlanks(line[i+len(string(r)):]); bearsOnCurl(rest) {
				return len(line) - len(rest)
			}
		}
	}
	at := curlAt(line)
	if at < 0 {
		return -1
	}
	before := strings.TrimRight(line[:at], " \t")
	if before != "" && strings.IndexByte("|&;(", before[len(before)-1]) >= 0 {
		return len(line) - len(strings.TrimLeft(line[indent:], "$%> "))
	}
	if _, rest := firstField(line[at:]); loose && hasPrefix(strings.TrimLeft(rest, `'"`), "-", "http", `\`) {
		return at
	}
	return -1
}

// curlAt returns where curl is first named with what looks like an argument, or -1.
func curlAt(line string) int {
	for i := 0; i+4 <= len(line); i++ {
		if line[i]|0x20 != 'c' || !strings.EqualFold(line[i:i+4], "curl") || i > 0 && isNameByte(line[i-1]) {
			continue
		}
		if name, rest := firstField(line[i:min(len(line), i+reach)]); isCurl(name) && looksLikeArgument(rest) {
			return i
		}
	}
	return -1
}

func looksLikeArgument(text string) bool {
	word, _ := firstField(text)
	return word == "" || word == "localhost" || word[0] > '~' || strings.ContainsAny(strings.TrimRight(word, ".:"), "-./:$%\\^`'\"<{")
}

func bearsOnCurl(text string) bool {
	text = strings.TrimLeft(text[:min(len(text), reach)], "&( ")
	name, rest := firstField(text)
	if hasPrefix(text, `"`, "'") {
		name, rest, _ = strings.Cut(text[1:], text[:1])
	}
	if isCurl(name) && (rest != "" || !strings.Contains(name, "/")) { // alone, a.test/curl is a URL
		return looksLikeArgument(trimBlanks(rest))
	}
	return assigned(name) != "" || among(name, "echo printf cat jq read unset "+declarers) || among(name, wrappers) && curlAt(text) >= 0
}

const (
	declarers = "export local readonly declare set SET"
	wrappers  = "sudo env time command exec nohup timeout watch winpty wsl call noglob do then else if ! {"
)

func isCurl(program string) bool {
	if strings.Contains(program, "://") {
		return false
	}
	program = strings.TrimRight(program[strings.LastIndexAny(program, `/\@`)+1:], `"'`)
	return strings.EqualFold(program, "curl") || strings.EqualFold(program, "curl.exe")
}

// dialectOf tells the shell from the line on which curl is named.
func dialectOf(line string) Dialect {
	line = strings.TrimSpace(line)
	at := max(curlAt(line), 0)
	prompt := line[:at]
	bare, _, singleQuoted := strings.Cut(strings.ReplaceAll(line[at:], " $'", " '"), " '")
	closed := !singleQuoted || strings.Count(line, "'")%2 == 0
	name, _ := firstField(bare)
	switch {
	case strings.Contains(bare, ` ^"`), closed && strings.HasSuffix(line, "^"):
		return Cmd
	case closed && strings.HasSuffix(line, " `"), hasPrefix(prompt, "PS ", "PS>", "& "):
		return PowerShell
	case strings.HasSuffix(line, `\`), strings.Contains(line, " $'"):
		return POSIX
	case strings.Contains(prompt, `:\`), strings.Contains(bare, `"{""`), !singleQuoted && hasCmdVariable(bare):
		return Cmd
	case len(name) <= len("curl") || strings.Contains(prompt, "$"):
		return POSIX
	case singleQuoted || strings.Contains(line, "`\"") || strings.Contains(line, "$env:"):
		return PowerShell
	}
	return Cmd
}

// hasCmdVariable reports whether text has a %NAME% that cannot be two percent escapes.
func hasCmdVariable(text string) bool {
	for _, rest, found := strings.Cut(text, "%"); found; _, rest, found = strings.Cut(rest, "%") {
		name := leadingName(rest)
		if len(name) > 2 && max(digit(name[0]), digit(name[1])) > 15 && name == strings.ToUpper(name) && hasPrefix(rest[len(name):], "%") {
			return true
		}
	}
	return false
}

// isBlank takes in the spaces, seen and unseen, that pages and word processors put between words.
func isBlank(r rune) bool {
	return r != '\n' && unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == '\u2060'
}

func trimBlanks(text string) string { return strings.TrimLeftFunc(text, isBlank) }

func firstField(text string) (field, rest string) {
	if i := strings.IndexFunc(text, func(r rune) bool { return r == '\n' || isBlank(r) }); i >= 0 {
		return text[:i], trimBlanks(text[i:])
	}
	return text, ""
}

func hasPrefix(text string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(text, prefix) {
			return true
		}
	}
	return false
}

func among(word, list string) bool {
	for entry := range strings.SplitSeq(list, " ") {
		if entry == word {
			return true
		}
	}
	return false
}

func isNameByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '_'
}

// leadingName returns the name of a variable with which text starts, or "".
func leadingName(text string) string {
	n := 0
	for n < len(text) && isNameByte(text[n]) && text[0] > '9' {
		n++
	}
	return text[:n]
}

// assigned returns the variable that a word such as A=1 or A+=1 sets, or "".
func assigned(word string) string {
	if name := leadingName(word); hasPrefix(word[len(name):], "=", "+=") {
		return name
	}
	return ""
}
