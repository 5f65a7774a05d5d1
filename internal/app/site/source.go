package site

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/app/manual"
	"github.com/signwright/signwright/internal/app/wasmpack"
)

const (
	module        = "github.com/signwright/signwright"
	pageEngine    = "engine.page.wasm"
	libraryEngine = "engine.library.wasm"
	runtimeFile   = "wasm_exec.js"
	schemaFile    = "recipe.schema.json"
)

// engines gives the package of each engine's file, and what else to build it with.
var engines = map[string]struct {
	main  string
	flags []string
}{
	pageEngine: {module + "/wasm/page", nil},
	// A search runs the evaluator some hundred thousand times.
	libraryEngine: {module + "/wasm/library", inline(module+"/internal/lang/program", module+"/internal/lang/op", module+"/signing")},
}

// buildFlags make an engine small and the same on every machine. Inlining adds
// a tenth to its compressed size, so only the runtime and the hashes get it.
var buildFlags = append([]string{"-trimpath", "-buildvcs=false", "-ldflags=-s -w -buildid=", "-gcflags=all=-l"},
	inline("runtime", "internal/...", "math/bits", "crypto/...", "encoding/binary", module+"/internal/wire/sha")...)

func inline(packages ...string) (flags []string) {
	for _, pattern := range packages {
		flags = append(flags, "-gcflags="+pattern+"=")
	}
	return flags
}

// source is what a site is made of, by plain file name: web/static, the
// packed engines, and the JavaScript half of the runtime that compiled them.
// The manual's files go by their paths.
type source map[string][]byte

func readSource(ctx context.Context, root string) (source, error) {
	goroot, err := goTool(ctx, root, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	static := filepath.Join(root, "web", "static")
	entries, err := os.ReadDir(static)
	if err != nil {
		return nil, err
	}
	paths := []string{filepath.Join(goroot, "lib", "wasm", runtimeFile)}
	for _, entry := range entries {
		if !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			paths = append(paths, filepath.Join(static, entry.Name()))
		}
	}
	src, err := manual.Read(os.DirFS(root))
	if err != nil {
		return nil, err
	}
	for _, name := range paths {
		if src[filepath.Base(name)], err = os.ReadFile(name); err != nil {
			return nil, err
		}
	}
	for name, engine := range engines {
		if src[name], err = buildEngine(ctx, root, engine.main, engine.flags); err != nil {
			return nil, err
		}
	}
	return src, nil
}

// buildEngine compiles a main package, and packs it.
func buildEngine(ctx context.Context, root, main string, flags []string) ([]byte, error) {
	temp, err := os.MkdirTemp("", "signwright-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(temp)
	file := filepath.Join(temp, "engine")
	if _, err := goTool(ctx, root, slices.Concat([]string{"build", "-o", file}, buildFlags, flags, []string{main})...); err != nil {
		return nil, err
	}
	engine, err := os.ReadFile(file)
	for _, pass := range []func([]byte) ([]byte, error){wasmpack.MergeSegments, wasmpack.ShortenJumps, wasmpack.Pack} {
		if err == nil {
			engine, err = pass(engine)
		}
	}
	return engine, err
}

// goTool runs the go command in dir for the engine's platform, and returns its output.
func goTool(ctx context.Context, dir string, args ...string) (string, error) {
	return goFor(ctx, "js", "wasm", dir, args...)
}

func goFor(ctx context.Context, goos, goarch, dir string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "GOOS="+goos, "GOARCH="+goarch, "CGO_ENABLED=0", "GOFLAGS=", "GOWASM=", "GOWORK=off")
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", errors.New("building the site needs Go, and there is no go command on PATH")
	}
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}

func (src source) join(names ...string) []byte {
	var joined []byte
	for _, name := range names {
		joined = append(append(joined, src[name]...), '\n')
	}
	return joined
}

// styles returns every style sheet, joined in name order.
func (src source) styles() []byte {
	return src.join(slices.DeleteFunc(slices.Sorted(maps.Keys(src)), func(name string) bool {
		return path.Ext(name) != ".css"
	})...)
}
