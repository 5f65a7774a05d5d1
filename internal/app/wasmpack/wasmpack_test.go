package wasmpack

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/testkit/testenv"
)

// A program with floats, tables, a switch and a panic, which stands in for the engines.
const program = `package main

import ("fmt"; "math"; "os")

func main() {
	fmt.Println(math.Sqrt(float64(len(os.Args))+3), float32(len(os.Args))/8)
	panic("on line seven")
}
`

const unpack = `
const { readFileSync, writeFileSync } = require("node:fs");
const unpackEngine = new Function(readFileSync(process.argv[1], "utf8") + "; return unpackEngine")();
// The file arrives only as far as it is asked for.
const [file, pieces] = [readFileSync("packed"), []];
const arrived = new Uint8Array(file.length);
new WebAssembly.Module(file);
unpackEngine(arrived, { upTo: async (count) => arrived.set(file.subarray(0, count)), onPiece: (piece) => pieces.push(piece.slice()) })
  .then(() => writeFileSync("unpacked", Buffer.concat(pieces)));
`

func TestTheLoaderGivesTheModuleBackWithItsLineNumbers(t *testing.T) {
	testenv.Need(t, "node", "go")
	dir := t.TempDir()
	run := func(command ...string) (string, error) {
		cmd := exec.Command(command[0], command[1:]...)
		cmd.Dir, cmd.Env = dir, []string{"GOOS=js", "GOARCH=wasm", "PATH=" + os.Getenv("PATH"), "HOME=" + os.Getenv("HOME")}
		out, err := cmd.CombinedOutput()
		return strings.TrimSpace(string(out)), err
	}
	must := func(out string, err error) string {
		t.Helper()
		if err != nil {
			t.Fatal(out, err)
		}
		return out
	}
	must("", os.WriteFile(filepath.Join(dir, "main.go"), []byte(program), 0o600))
	must(run("go", "build", "-trimpath", "-ldflags=-s -w", "-o", "compiled", "main.go"))
	compiled, _ := os.ReadFile(filepath.Join(dir, "compiled"))
	merged, err := MergeSegments(compiled)
	must("", err)
	merged, err = ShortenJumps(merged)
	must("", err)
	packed, err := Pack(merged)
	must("", err)
	must("", os.WriteFile(filepath.Join(dir, "packed"), packed, 0o600))
	must(run("node", "-e", unpack, testenv.Path(t, "web/static/unpack.js")))
	if unpacked, _ := os.ReadFile(filepath.Join(dir, "unpacked")); !bytes.Equal(unpacked, merged) {
		t.Fatalf("%d bytes were packed, and %d others came back", len(merged), len(unpacked))
	}
	out, _ := run("node", filepath.Join(must(run("go", "env", "GOROOT")), "lib/wasm/wasm_exec_node.js"), "unpacked")
	if !strings.HasPrefix(out, "2 0.125\n") || !strings.Contains(out, "main.go:7") {
		t.Errorf("it printed:\n%s", out)
	}
	for _, broken := range [][]byte{nil, merged[:len(merged)/2], compiled} {
		if _, err := Pack(broken); err == nil {
			t.Errorf("a module of %d bytes that is cut short, or in many segments, was packed", len(broken))
		}
	}
}
