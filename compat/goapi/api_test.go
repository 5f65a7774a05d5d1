package main

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/exp/apidiff"
)

var standardLibrary = importer.Default()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func typeCheck(t *testing.T, api []byte) *types.Package {
	t.Helper()
	files := token.NewFileSet()
	config := types.Config{Importer: standardLibrary, IgnoreFuncBodies: true}
	pkg, err := config.Check("api", files, []*ast.File{must(parser.ParseFile(files, "api.go", api, 0))}, nil)
	if err != nil {
		t.Fatalf("%v in\n%s", err, api)
	}
	return pkg
}

// breaks returns a line for each change that could stop a program from compiling, or alters a constant.
func breaks(t *testing.T, released, current []byte) string {
	t.Helper()
	var lines strings.Builder
	if err := apidiff.Changes(typeCheck(t, released), typeCheck(t, current)).TextIncompatible(&lines, false); err != nil {
		t.Fatal(err)
	}
	return lines.String()
}

func TestReleasedAPIsHold(t *testing.T) {
	current := must(describe(checkout))
	releases := must(os.ReadDir(filepath.Join(checkout, "testdata/releases")))
	if len(releases) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, release := range releases {
		released := must(os.ReadFile(filepath.Join(checkout, "testdata/releases", release.Name(), "api.go")))
		if lines := breaks(t, released, current); lines != "" {
			t.Errorf("these changes break programs written for release %s:\n%s", release.Name(), lines)
		}
	}
}

// library describes a small library, with each old text in it replaced by a new one.
func library(t *testing.T, oldNew ...string) []byte {
	const source = `
-- signing/a
package a
import ("io"; "MODULE/signing/internal/hidden")
const Limit, Third, Letter = 5, 1.0 / 3, 'a'
type Request struct { URL string; Body io.Reader; tries int }
func (Request) Send() hidden.Answer { panic(0) }
type Store interface { Add(string) }
type List[T any] []T
func (l List[T]) First() T { return l[0] }
-- signing/b
package b
import "MODULE/signing/a"
func Sign(a.Request) {}
-- signing/internal/hidden
package hidden
type Answer struct { Status int }
func Unused() {}
`
	files := fstest.MapFS{"go.mod": {Data: []byte("module " + module + "\ngo 1.26.0\n")}}
	changed := strings.ReplaceAll(strings.NewReplacer(oldNew...).Replace(source), "MODULE", module)
	for _, file := range strings.Split(changed, "\n-- ")[1:] {
		folder, code, _ := strings.Cut(file, "\n")
		files[folder+"/code.go"] = &fstest.MapFile{Data: []byte(code)}
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	return must(describe(dir))
}

func TestWhatCountsAsABreak(t *testing.T) {
	released := library(t)
	for name, test := range map[string]struct {
		oldNew []string
		want   string
	}{
		"additions":           {[]string{"tries int", "Method string", "func Sign", "func Verify() {}\nfunc Sign"}, ""},
		"internal changes":    {[]string{"Unused", "Other", "hidden", "moved", "Answer", "Reply"}, ""},
		"a move and an alias": {[]string{"type Store interface { Add(string) }", "type Store = hidden.Store", "func Unused() {}", "type Store interface { Add(string) }"}, ""},
		"a lost package":      {[]string{"-- signing/b", "-- signing/internal/b"}, "B_PACKAGE: removed"},
		"a package's name":    {[]string{"package b", "package c"}, "B_PACKAGE: value changed"},
		"a lost method":       {[]string{"First", "Head"}, "First: removed"},
		"a parameter":         {[]string{"Sign(a.Request)", "Sign(a.Request, ...int)"}, "B_Sign: changed"},
		"a constant":          {[]string{"1.0 / 3", "1.0 / 4"}, "A_Third: value changed"},
		"a constant's kind":   {[]string{"'a'", "97"}, "A_Letter: changed"},
		"an exposed type":     {[]string{"Status int", "Code int"}, "Status: removed"},
		"a wider interface":   {[]string{"Add(string)", "Add(string); Clear()"}, "Clear: added"},
		"no more ==":          {[]string{"tries int", "tries []int"}, "old is comparable"},
	} {
		t.Run(name, func(t *testing.T) {
			got := breaks(t, released, library(t, test.oldNew...))
			if !strings.Contains(got, test.want) || test.want == "" && got != "" {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}
