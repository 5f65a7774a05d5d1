package snippet

import (
	"slices"
	"strings"
)

// templates are a language. In its file, each starts with a line "== name",
// and its text follows on that line or below. In the text:
//
//	‹0›      is the first argument. Alone on a line and empty, it takes the line away.
//	«0»      is the same, in brackets if it is loose.
//	‹1…, ›   is the arguments from the second on, with ", " between them.
//	~        at the start marks the result as loose: an operator could split it.
//
// "let.text" falls back on "let". A template named "helper:a|b", "guard:a|b" or "import:a|b"
// is printed if one that was used holds the word a or b. So is "import-name:a|b", and those
// share the one line of "import-names". Some are not code but settings, such as "snake-case".
type templates struct {
	lowered string // the whole file, in lower case
	order   []string
	text    map[string]string
	used    []string // texts
	work    int
	lacks   string // why the program cannot be printed
}

// maxWork bounds the expressions of a program, which a recipe can make grow exponentially.
const maxWork = 50_000

func parseTemplates(source string) templates {
	t := templates{lowered: strings.ToLower(source), text: make(map[string]string, 128)}
	for _, section := range strings.Split("\n"+source, "\n== ")[1:] {
		end := strings.IndexAny(section+" ", " \n")
		if !t.has(section[:end]) {
			t.order = append(t.order, section[:end])
		}
		t.text[section[:end]] = strings.TrimRight(section[min(end+1, len(section)):], "\n")
	}
	return t
}

func (t *templates) has(name string) bool {
	_, ok := t.text[name]
	return ok
}

func (t *templates) fail(reason string) {
	if t.lacks == "" {
		t.lacks = reason
	}
}

// exhausted counts one more piece of work, and reports whether to give up.
func (t *templates) exhausted() bool {
	if t.work++; t.work > maxWork {
		t.fail("it would be too long")
	}
	return t.lacks != ""
}

// use returns a template's text and notes that the program holds it.
func (t *templates) use(name string) string {
	text, ok := t.text[name]
	if general, _, _ := strings.Cut(name, "."); !ok {
		if text, ok = t.text[general]; !ok {
			t.fail("it needs " + name + ", which snippets lack")
		}
	}
	if !slices.Contains(t.used, text) {
		t.used = append(t.used, text)
	}
	return text
}

func (t *templates) fill(name string, args ...string) string {
	text, out := t.use(name), ""
	for {
		start := strings.Index(text, "‹")
		if other := strings.Index(text, "«"); start < 0 || 0 <= other && other < start {
			start = other
		}
		if start < 0 {
			return out + text
		}
		out, text = out+text[:start], text[start:]
		tight, opening, closing := strings.HasPrefix(text, "«"), "‹", "›"
		if tight {
			opening, closing = "«", "»"
		}
		var hole string
		hole, text, _ = strings.Cut(text[len(opening):], closing)
		code := t.arguments(hole, args, tight)
		line := out[strings.LastIndexByte(out, '\n')+1:]
		indent := line[:len(line)-len(strings.TrimLeft(line, " \t"))]
		if code == "" && line == indent && (text == "" || text[0] == '\n') {
			out, text = dropLine(out[:len(out)-len(line)], text)
		}
		if indent != "" {
			code = strings.ReplaceAll(strings.ReplaceAll(code, "\n", "\n"+indent), "\n"+indent+"\n", "\n\n")
		}
		out += code
	}
}

// dropLine closes the gap that an empty line leaves between two texts.
func dropLine(before, after string) (string, string) {
	switch rest := strings.TrimLeft(after, "\n \t"); {
	case after == "":
		return strings.TrimRight(before, "\n"), ""
	case len(before) > 1 && strings.Contains("([{", before[len(before)-2:len(before)-1]) && strings.IndexAny(rest, ")]}") == 0:
		return before[:len(before)-1], rest // an empty list
	case strings.HasSuffix(before, "\n\n"):
		return before, strings.TrimLeft(after, "\n")
	}
	return before, after[1:]
}

func (t *templates) arguments(hole string, args []string, tight bool) string {
	args = args[min(int(hole[0]-'0'), len(args)):]
	separator, all := strings.CutPrefix(hole[1:], "…")
	var codes []string
	for _, arg := range args {
		code, loose := strings.CutPrefix(arg, "~")
		if loose && tight {
			code = t.fill("group", code)
		}
		if codes = append(codes, code); !all {
			break
		}
	}
	return strings.Join(codes, separator)
}

// needed returns the helpers or the imports that the program uses, in the file's order.
func (t *templates) needed(prefix string) []string {
	found := make([]bool, len(t.order))
	for seen := 0; seen < len(t.used); { // a helper may use another
		code := strings.Join(t.used[seen:], "\n")
		seen = len(t.used)
		for i, name := range t.order {
			if words, ok := strings.CutPrefix(name, prefix); ok && !found[i] && holdsWord(code, words) {
				found[i] = true
				t.use(name)
			}
		}
	}
	var texts []string
	for i, name := range t.order {
		if found[i] {
			texts = append(texts, t.text[name])
		}
	}
	return texts
}

func holdsWord(code, words string) bool {
	for word := range strings.SplitSeq(words, "|") {
		for before, rest, found := strings.Cut(code, word); found; before, rest, found = strings.Cut(rest, word) {
			if before == "" || word[0] == '.' || !strings.Contains(alphanumerics+"_.", before[len(before)-1:]) {
				return true
			}
		}
	}
	return false
}
