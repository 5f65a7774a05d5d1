package diagnose

import (
	"flag"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/testkit/testenv"
)

var update = flag.Bool("update", false, "write docs/mistakes.md anew")

const listMarker = "<!-- The rest is generated: go test ./signing/diagnose -run TestDocs -update -->\n"

// usualOpening is written as an ellipsis, which the page explains.
const usualOpening = "This signature was made "

// leastSharers is how many mistakes of a family must share a fix, or a frame, for that to be printed once.
const leastSharers = 4

// frames are the words that many rewrites have before and after what tells them apart.
var frames = [][2]string{
	{"The body was signed as JSON ", writtenAnotherWay},
	{"The form body was signed ", writtenAnotherWay},
	{"The query was signed ", writtenAnotherWay},
	{"The URL was signed ", "."},
	{"The text was signed ", "."},
}

const writtenAnotherWay = ", but the request has it written another way."

func tableRow(cells ...string) string {
	row := "|"
	for _, cell := range cells {
		row += " " + strings.NewReplacer("|", `\|`, "\n", " ").Replace(cell) + " |"
	}
	return row + "\n"
}

func table(rows []string, heads ...string) string {
	if rows == nil {
		return ""
	}
	return "\n" + tableRow(heads...) + strings.Repeat("| --- ", len(heads)) + "|\n" + strings.Join(rows, "")
}

func code(id string) string { return "`" + id + "`" }

// partition returns the mistakes that pass a test, and the others.
func partition(all []Mistake, passes func(Mistake) bool) (some, others []Mistake) {
	for _, m := range all {
		if passes(m) {
			some = append(some, m)
		} else {
			others = append(others, m)
		}
	}
	return some, others
}

// tableOfFixes has a row for each mistake, with the ids of all that are worded as it is.
func tableOfFixes(mistakes []Mistake, ids map[Mistake][]string) string {
	var rows []string
	for _, m := range mistakes {
		what := m.Explanation
		if rest, ok := strings.CutPrefix(what, usualOpening); ok {
			what = "… " + rest
		}
		rows = append(rows, tableRow(strings.Join(ids[wordsOf(m)], ", "), what, m.Fix))
	}
	return table(rows, "Id", "What happened", "Fix")
}

func wordsOf(m Mistake) Mistake { return Mistake{Explanation: m.Explanation, Fix: m.Fix} }

// tablesOfOneFix prints the fix once, and each frame once as the head of a table.
func tablesOfOneFix(mistakes []Mistake, ids map[Mistake][]string) string {
	text := "\n**The fix for the next " + strconv.Itoa(len(mistakes)) + " mistakes:** " + mistakes[0].Fix + "\n"
	add := func(some []Mistake, head, before, after string) {
		var rows []string
		for _, m := range some {
			rows = append(rows, tableRow(strings.Join(ids[wordsOf(m)], ", "), strings.TrimSuffix(strings.TrimPrefix(m.Explanation, before), after)))
		}
		text += table(rows, "Id", head)
	}
	for _, frame := range frames {
		before, after := frame[0], frame[1]
		framed, others := partition(mistakes, func(m Mistake) bool {
			return strings.HasPrefix(m.Explanation, before) && strings.HasSuffix(m.Explanation, after)
		})
		if len(framed) >= leastSharers {
			add(framed, before+"…"+strings.TrimSuffix(after, "."), before, after)
			mistakes = others
		}
	}
	add(mistakes, "What happened", "", "")
	return text
}

func tablesOfFamily(mistakes []Mistake, ids map[Mistake][]string) string {
	shared := ""
	for _, m := range slices.Clone(mistakes) {
		if sharers, others := partition(mistakes, func(other Mistake) bool { return other.Fix == m.Fix }); len(sharers) >= leastSharers {
			shared, mistakes = shared+tablesOfOneFix(sharers, ids), others
		}
	}
	return tableOfFixes(mistakes, ids) + shared
}

// distinct returns the first mistake with each wording, and all the ids that have that wording.
func distinct(all []Mistake) (first []Mistake, ids map[Mistake][]string) {
	ids = map[Mistake][]string{}
	for _, m := range all {
		if ids[wordsOf(m)] == nil {
			first = append(first, m)
		}
		ids[wordsOf(m)] = append(ids[wordsOf(m)], code(m.ID))
	}
	return first, ids
}

func listOfMistakes() string {
	mistakes, ids := distinct(Mistakes())
	list := ""
	for _, family := range families {
		own, _ := partition(mistakes, func(m Mistake) bool { return strings.HasPrefix(m.ID, family.id+".") })
		list += "\n## " + code(family.id) + "\n" + tablesOfFamily(own, ids)
	}
	return list + "\n## Findings that need no search\n" + tableOfFixes(distinct(findingCatalogue()))
}

func TestDocsLoseNoIDOrFix(t *testing.T) {
	list := listOfMistakes()
	for _, m := range slices.Concat(Mistakes(), findingCatalogue()) {
		if !strings.Contains(list, code(m.ID)) || !strings.Contains(list, strings.ReplaceAll(m.Fix, "|", `\|`)) {
			t.Errorf("the list lacks %s or its fix", m.ID)
		}
	}
}

func TestDocsListEveryMistake(t *testing.T) {
	path := testenv.Path(t, "docs/mistakes.md")
	doc, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	prose, list, found := strings.Cut(string(doc), listMarker)
	switch want := listOfMistakes(); {
	case !found:
		t.Fatalf("%s lacks the line %q", path, listMarker)
	case *update:
		if err := os.WriteFile(path, []byte(prose+listMarker+want), 0o644); err != nil {
			t.Fatal(err)
		}
	case list != want:
		t.Error("docs/mistakes.md is out of date: run go test ./signing/diagnose -run TestDocs -update")
	}
}

// findingCatalogue lists every finding that needs no search.
func findingCatalogue() []Mistake {
	return append(slices.Clone(likelyMistakes), bodyDiffers, checkFails, theirStringMistake)
}
