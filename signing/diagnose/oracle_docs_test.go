package diagnose_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/testenv"
	"github.com/signwright/signwright/signing/diagnose"
)

var update = flag.Bool("update", false, "write the list of mistakes in docs/diagnosis.md anew")

const listMarker = "<!-- The rest is generated: go test ./signing/diagnose -run TestDocs -update -->\n"

func listOfMistakes() string {
	var families []string
	rows := map[string]string{}
	cell := strings.NewReplacer("|", `\|`, "\n", " ").Replace
	for _, m := range diagnose.Mistakes() {
		family, _, _ := strings.Cut(m.ID, ".")
		if !slices.Contains(families, family) {
			families = append(families, family)
		}
		rows[family] += fmt.Sprintf("| `%s` | %s | %s |\n", m.ID, cell(m.Explanation), cell(m.Fix))
	}
	list := ""
	for _, family := range families {
		list += fmt.Sprintf("\n### `%s`\n\n| Id | What happened | Fix |\n| --- | --- | --- |\n%s", family, rows[family])
	}
	return list
}

func TestDocsListEveryMistake(t *testing.T) {
	path := testenv.Path(t, "docs/diagnosis.md")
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
		t.Error("docs/diagnosis.md is out of date: run go test ./signing/diagnose -run TestDocs -update")
	}
}
