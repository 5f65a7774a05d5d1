package site

import (
	"bytes"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/app/compress"
	"github.com/signwright/signwright/internal/testkit/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTwoBuildsGiveTheSameBytes(t *testing.T) {
	testenv.Slow(t)
	first, second := must(Build(t.Context(), "")), must(Build(t.Context(), ""))
	if !maps.EqualFunc(first.files, second.files, bytes.Equal) {
		t.Errorf("versions %s and %s differ", first.Version, second.Version)
	}
	for name, file := range first.engines {
		if checkout := must(filepath.Abs("../../..")); bytes.Contains(first.files[file], []byte(checkout+"/wasm/")) {
			t.Errorf("%s names the folder that it was built in, %s", name, checkout)
		}
	}
}

func TestTheFolderLeavesNoTraceInTheSource(t *testing.T) {
	testenv.Slow(t)
	checkout, elsewhere := must(filepath.Abs("../../..")), t.TempDir()
	for _, name := range []string{"docs", "internal", "schemes", "signing", "wasm", "web/static"} {
		if err := os.CopyFS(filepath.Join(elsewhere, name), os.DirFS(filepath.Join(checkout, name))); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"go.mod", "go.sum", "README.md"} {
		if err := os.WriteFile(filepath.Join(elsewhere, name), must(os.ReadFile(filepath.Join(checkout, name))), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if !maps.EqualFunc(must(readSource(t.Context(), checkout)), must(readSource(t.Context(), elsewhere)), bytes.Equal) {
		t.Error("a copy of the checkout gives another engine or other files")
	}
}

func TestEveryAddressIsRelativeAndLeadsToAFile(t *testing.T) {
	testenv.Slow(t)
	s := must(Build(t.Context(), ""))
	address := regexp.MustCompile(`(?: href=| src=|"src": )"([^"#?]+)`)
	found := 0
	for name, data := range s.files {
		if ext := path.Ext(name); ext != ".html" && ext != ".webmanifest" {
			continue
		}
		for _, match := range address.FindAllSubmatch(data, -1) {
			link := string(match[1])
			if strings.HasPrefix(link, "https://") || name == singleFile {
				continue // a vendor's documentation, or what the browser tests follow
			}
			found++
			target := path.Join(path.Dir(name), link)
			if path.IsAbs(link) || s.files[target] == nil && s.files[path.Join(target, "index.html")] == nil {
				t.Errorf("%s links to %s", name, link)
			}
		}
	}
	if found == 0 {
		t.Error("found no addresses")
	}
}

func TestAnyChangeMakesANewVersion(t *testing.T) {
	src := source{pageEngine: []byte("page"), libraryEngine: []byte("library"), "a.css": []byte("a{}"), "sw.js": []byte(";"), "docs/a.md": []byte("# A")}
	before := version(src, "")
	for name := range src {
		changed := maps.Clone(src)
		changed[name] = []byte("changed")
		if version(changed, "") == before {
			t.Errorf("%s is no part of the version", name)
		}
	}
}

func TestEngineOverBudgetFailsARelease(t *testing.T) {
	testenv.Slow(t)
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	noise := make([]byte, budget.Engines/2+1)
	must(rand.NewChaCha8([32]byte{}).Read(noise))
	for _, cache := range []string{"cold", "warm"} {
		s := &Site{engines: map[string]string{pageEngine: "a", libraryEngine: "b"}, files: map[string][]byte{"a": noise, "b": noise}}
		if err := s.Compress(compress.Best); err == nil || strings.Count(err.Error(), "budget") != 2 {
			t.Errorf("with a %s cache: %v", cache, err)
		}
	}
}

func TestWriteReplacesOnlyASite(t *testing.T) {
	withFile := func(name string) *Site { return &Site{files: map[string][]byte{name: nil}} }
	dir := filepath.Join(t.TempDir(), "dist", "site")
	for _, name := range []string{"engine.0a.wasm", "engine.0b.wasm", "thesis.txt"} {
		if err := withFile(name).Write(dir); err != nil {
			t.Fatal(err)
		}
		if got := must(fs.Glob(os.DirFS(dir), "*")); !slices.Equal(got, []string{name}) {
			t.Errorf("after writing %s the folder holds %s", name, got)
		}
	}
	if err := withFile("engine.0c.wasm").Write(dir); err == nil {
		t.Error("a folder of other files was replaced")
	}
}

// An engine keeps the names of its functions, which show what the linker has left in it.
func TestNeitherEngineLinksTheOthersWork(t *testing.T) {
	testenv.Slow(t)
	src := must(readSource(t.Context(), must(filepath.Abs("../../.."))))
	// The page uses the result types of the library's packages, so what starts those packages may stay, with the names of its files.
	functions := func(engine, folder string) []string {
		names := regexp.MustCompile(`\x00`+regexp.QuoteMeta(folder)+`[./][^\x00]*`).FindAllString(string(src[engine]), -1)
		return slices.DeleteFunc(names, regexp.MustCompile(`\.init\b|\.go$`).MatchString)
	}
	for _, c := range []struct{ folder, own, other string }{
		{module + "/signing/diagnose", libraryEngine, pageEngine},
		{module + "/signing/explain", libraryEngine, pageEngine},
		{module + "/signing/internal/infer", libraryEngine, pageEngine},
		{module + "/signing/paste", libraryEngine, pageEngine},
		{module + "/signing/snippet", libraryEngine, pageEngine},
		{module + "/internal/app/api", libraryEngine, pageEngine},
		{module + "/internal/app/view", pageEngine, libraryEngine},
		{module + "/internal/app/command", pageEngine, libraryEngine},
		{"maragu.dev/gomponents", pageEngine, libraryEngine},
	} {
		if len(functions(c.own, c.folder)) == 0 {
			t.Errorf("%s has no function of %s", c.own, c.folder)
		}
		if strays := functions(c.other, c.folder); len(strays) > 0 {
			t.Errorf("%s links %.120q", c.other, strays)
		}
	}
}

func TestEngineImports(t *testing.T) {
	linked := strings.Fields(must(goTool(t.Context(), ".", "list", "-deps", engines[pageEngine].main, engines[libraryEngine].main)))
	for _, heavy := range []string{"net/http", "text/template", "html/template", "regexp", "encoding/json", "github.com/yuin/goldmark"} {
		if slices.Contains(linked, heavy) {
			t.Errorf("an engine links %s, for which its size budget has no room", heavy)
		}
	}

	const safejs = "github.com/hack-pad/safejs"
	if !slices.Contains(linked, safejs) {
		t.Errorf("no engine links %s", safejs)
	}
	for line := range strings.Lines(must(goTool(t.Context(), ".", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"/..."))) {
		names := strings.Fields(line)
		if slices.Contains(names[1:], safejs) && !strings.HasPrefix(names[0]+"/", module+"/wasm/") {
			t.Errorf("%s imports safejs, which belongs in wasm/ alone", names[0])
		}
	}
}
