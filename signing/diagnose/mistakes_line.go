package diagnose

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing/recipe"
)

const emptySHA256 = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"

// lineChange puts some lines in the place of some others.
type lineChange struct {
	id, detail string
	removes    int
	adds       []string
}

// sweepLines yields the changes to each line of an opaque string, and reports whether to go on.
func (g *graph) sweepLines(n *node, lines []string, yield func(e *edit, pairs bool) bool) bool {
	for i := range lines {
		place := g.lineName(lines, i) + " of " + g.name(n)
		paired := lineChanges(lines, i) // the guesses are too many to pair
		for j, c := range slices.Concat(paired, lineGuesses(lines, i)) {
			e := newEdit(n, c.id, rewritten(func(text string) string {
				now, ending := splitLines(text)
				// In a pair, another mistake may have changed these same lines.
				if len(now) < i+c.removes || !slices.Equal(now[i:i+c.removes], lines[i:i+c.removes]) {
					return text
				}
				return strings.Join(slices.Replace(now, i, i+c.removes, c.adds...), ending)
			}), place, c.detail)
			if e.quotesRequest = true; !yield(e, j < len(paired) && len(lines) <= pairedLines) {
				return false
			}
		}
	}
	return true
}

func splitLines(text string) (lines []string, ending string) {
	if ending = "\n"; strings.Count(text, "\r\n") == strings.Count(text, "\n") && strings.Contains(text, "\n") {
		ending = "\r\n"
	}
	return strings.Split(text, ending), ending
}

// lineName names a line by its number and, in name:value, by that name. A value may be a secret.
func (g *graph) lineName(lines []string, i int) string {
	const longestName = 64
	number := "line " + strconv.Itoa(i+1)
	if strings.Contains(lines[i], g.Values[recipe.SecretValue]) {
		return number // the name may be a part of it
	}
	name, value, found := strings.Cut(lines[i], ":")
	name = strings.TrimPrefix(strings.Trim(name, " \t\""), "@")
	if !found || !rawurl.IsToken(name) || name[0] < 'A' || strings.Contains(name, "`") || len(name) > longestName || strings.HasPrefix(value, "//") {
		return number
	}
	return number + " (`" + name + "`)"
}

// lineChanges returns what can go wrong at one line, the most telling first, and each outcome once.
func lineChanges(lines []string, i int) (changes []lineChange) {
	line := lines[i]
	add := func(id, detail string, removes int, adds ...string) {
		if !slices.Equal(adds, lines[i:i+removes]) &&
			!slices.ContainsFunc(changes, func(c lineChange) bool { return c.removes == removes && slices.Equal(c.adds, adds) }) {
			changes = append(changes, lineChange{id, detail, removes, adds})
		}
	}
	if line == "" {
		if i == 0 || lines[i-1] != "" { // any of a run gives the same text
			add("string.blank-line-lost", "", 1)
		}
	} else {
		knownValues(line, i == 0, i == len(lines)-1, func(id, detail, text string) { add(id, detail, 1, text) })
		add("string.line-blanked", "", 1, "")
		add("string.line-dropped", "", 1)
		add("string.line-doubled", "", 1, line, line)
		add("string.blank-line-added", "", 1, "", line)
		respellings(line, func(id, detail, text string) { add(id, detail, 1, text) })
		parameterChanges(line, func(id, detail, text string) { add(id, detail, 1, text) })
	}
	if i+1 < len(lines) {
		add("string.lines-swapped", "", 2, lines[i+1], line)
	}
	return changes
}

// knownValues offers other values for a line that reads as a method, a body's hash or a media type.
func knownValues(line string, first, last bool, offer func(id, detail, text string)) {
	if first && slices.Contains(methods, line) {
		for _, method := range methods {
			offer("string.method", method, method)
		}
	}
	const unsigned = "UNSIGNED-PAYLOAD"
	if last && (line == unsigned || len(line) == len(emptySHA256) && fromHex([]byte(line)) != nil) {
		offer("string.payload-hash", "the SHA-256 of an empty body", emptySHA256)
		offer("string.payload-hash", "`"+unsigned+"`", unsigned)
	}
	if port := strings.LastIndexByte(line, ':'); strings.HasPrefix(line, "host:") && port > len("host") {
		offer("string.port-lost", "", line[:port])
	}
	if path, _, found := strings.Cut(line, "?"); found {
		offer("string.query-lost", "", path)
	}
	if date, found := strings.CutSuffix(line, " gmt"); found { // as the header has it
		offer("string.line-case", "its own, and not lower,", titleCase(date, " ")+" GMT")
	}
	if at := strings.Index(line, "charset="); at >= 0 {
		if before, ok := strings.CutSuffix(strings.TrimRight(line[:at], " "), ";"); ok {
			offer("string.charset-cut", "", before+line[at+strings.IndexByte(line[at:]+";", ';'):])
		}
	} else if strings.Index(line, "/") > 0 {
		for _, charset := range charsetParameters {
			offer("string.charset-added", "`"+charset+"`", line+charset)
		}
	}
}

// respellings offers a line with other spaces, and in another case.
func respellings(line string, offer func(id, detail, text string)) {
	offer("string.space-added", "at the end of", line+" ")
	offer("string.space-added", "at the start of", " "+line)
	offer("string.space-lost", "at the end of", strings.TrimRight(line, " \t"))
	offer("string.space-lost", "at the start of", strings.TrimLeft(line, " \t"))
	offer("string.space-lost", "around", strings.Trim(line, " \t"))
	if name, value, found := strings.Cut(line, ":"); found {
		offer("string.space-added", "after the first colon of", name+": "+value)
		offer("string.space-lost", "after the first colon of", name+":"+strings.TrimLeft(value, " \t"))
		offer("string.value-case", "lower", name+":"+strings.ToLower(value))
		offer("string.value-case", "upper", name+":"+strings.ToUpper(value))
		offer("string.name-case", "lower", strings.ToLower(name)+":"+value)
		offer("string.name-case", "title", titleCase(name, "-")+":"+value)
	}
	offer("string.line-case", "lower", strings.ToLower(line))
	offer("string.line-case", "upper", strings.ToUpper(line))
}

// parameterChanges offers a line of parameters without each of them, and with its values encoded in other ways.
func parameterChanges(line string, offer func(id, detail, text string)) {
	const mostParameters = 32
	and, equals, percent := "&", "=", "%"
	if !strings.Contains(line, equals) { // the list may have been encoded as a whole
		and, equals, percent = "%26", "%3D", "%25"
	}
	all := strings.Split(line, and)
	if len(all) > mostParameters || slices.ContainsFunc(all, func(p string) bool { return !strings.Contains(p, equals) }) {
		return
	}
	for i := range all {
		offer("string.parameter-dropped", "parameter "+strconv.Itoa(i+1), strings.Join(slices.Delete(slices.Clone(all), i, i+1), and))
	}
	eachValue := func(detail string, change func(string) string) {
		changed := make([]string, len(all))
		for i, p := range all {
			name, value, _ := strings.Cut(p, equals)
			changed[i] = name + equals + change(value)
		}
		offer("string.parameters-encoded", detail, strings.Join(changed, and))
	}
	plus := map[string]string{"%": "+", "%25": "%2B"}[percent]
	eachValue("`+` for a space", func(value string) string { return strings.ReplaceAll(value, percent+"20", plus) })
	eachValue("the values percent-encoded once more", rawurl.Escape)
	eachValue("the values encoded as in a form", func(value string) string { return strings.ReplaceAll(rawurl.Escape(value), "%20", "+") })
	eachValue("the values percent-encoded once less", rawurl.Unescape)
}

// titleCase gives each word a capital, as in Content-Type.
func titleCase(text, separator string) string {
	words := strings.Split(text, separator)
	for i, word := range words {
		first := min(len(word), 1)
		words[i] = strings.ToUpper(word[:first]) + word[first:]
	}
	return strings.Join(words, separator)
}
