package site

import (
	"bytes"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/signwright/signwright/internal/testkit/testenv"
)

func TestPackageIsReproducibleAndReplacesEarlierOnes(t *testing.T) {
	s := &Site{root: "../../..", files: map[string][]byte{"a.js": []byte("a"), "b.js": []byte("b"), "c.js": []byte("c")}}
	pack := func() []byte {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "signwright-0.0.1.tgz"), nil, 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := s.writePackage(dir); err != nil {
			t.Fatal(err)
		}
		names := must(fs.Glob(os.DirFS(dir), "*"))
		if len(names) != 1 {
			t.Fatalf("the folder holds %s", names)
		}
		return must(os.ReadFile(filepath.Join(dir, names[0])))
	}
	if first, second := pack(), pack(); len(first) == 0 || !bytes.Equal(first, second) {
		t.Error("two packages of one site differ")
	}
}

// The program here is a tiny one, as Signwright's takes half a minute for each platform.
func TestReleaseHasAProgramForEachPlatformAndItsChecksums(t *testing.T) {
	sha256sum := testenv.Need(t, "sha256sum", "go")
	s := &Site{Version: "a-version", root: t.TempDir(), files: map[string][]byte{singleFile: []byte("page"), "engine.page.wasm": nil}}
	source := fstest.MapFS{
		"go.mod":  {Data: []byte("module tiny\ngo 1.26\n")},
		"main.go": {Data: []byte("package main\nimport _ \"embed\"\n//go:embed site.zip\nvar site string\nfunc main() { print(site) }\n")},
		"LICENSE": {},
	}
	if err := errors.Join(os.CopyFS(s.root, source), os.CopyFS(filepath.Join(s.root, "web/npm"), os.DirFS("../../../web/npm"))); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	write := func(platforms ...string) string {
		if err := s.WriteAll(t.Context(), dir, platforms); err != nil {
			t.Fatal(err)
		}
		check := exec.Command(sha256sum, "-c", "SHA256SUMS")
		check.Dir = dir
		// Only site and SHA256SUMS have no checksum.
		if out, err := check.CombinedOutput(); err != nil || bytes.Count(out, []byte("\n")) != len(must(os.ReadDir(dir)))-2 {
			t.Fatalf("%v: %s", err, out)
		}
		return string(must(os.ReadFile(filepath.Join(dir, "SHA256SUMS"))))
	}

	all := write(Platforms...)
	for name, want := range map[string]any{
		"linux-amd64": elf.EM_X86_64, "linux-arm64": elf.EM_AARCH64, "darwin-amd64": macho.CpuAmd64, "darwin-arm64": macho.CpuArm64,
		"windows-amd64.exe": uint16(pe.IMAGE_FILE_MACHINE_AMD64), "windows-arm64.exe": uint16(pe.IMAGE_FILE_MACHINE_ARM64),
	} {
		data := must(os.ReadFile(filepath.Join(dir, "signwright-"+name)))
		if got := machineOf(bytes.NewReader(data)); got != want || !bytes.Contains(data, must(s.zip())) {
			t.Errorf("%s is for %v and not for %v, or lacks the site", name, got, want)
		}
	}
	for line := range strings.Lines(write("darwin/arm64")) {
		if !strings.Contains(all, line) {
			t.Errorf("a second build differs: %s", line)
		}
	}
}

func machineOf(program io.ReaderAt) any {
	if f, err := elf.NewFile(program); err == nil {
		return f.Machine
	} else if f, err := macho.NewFile(program); err == nil {
		return f.Cpu
	} else if f, err := pe.NewFile(program); err == nil {
		return f.Machine
	}
	return nil
}

func TestSingleFileRefusesTextThatWouldEndItsElement(t *testing.T) {
	for name, text := range map[string]string{"boot.js": `"</SCRIPT>"`, "download.js": `"<!--"`, "a.css": `/* </style> */`} {
		s := &Site{files: map[string][]byte{}}
		if err := s.addSingleFile(source{name: []byte(text)}); err == nil {
			t.Errorf("%s was let in with %s", name, text)
		}
	}
}
