package site

import (
	"archive/tar"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/app/compress"
)

const program = "signwright"

// Platforms are those that a release has a program for.
var Platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

// WriteAll writes the site to dir/site, and beside it the single file, the npm package,
// the program for this machine and for each of some Platforms, and the checksums of those.
func (s *Site) WriteAll(ctx context.Context, dir string, platforms []string) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	if err := s.Write(filepath.Join(dir, "site")); err != nil {
		return err
	}
	packageName, err := s.writePackage(dir)
	if err := errors.Join(err, os.WriteFile(filepath.Join(dir, singleFile), s.files[singleFile], 0o644), s.writePrograms(ctx, dir, platforms)); err != nil {
		return err
	}
	names := []string{packageName, singleFile, program + extension(runtime.GOOS)}
	for _, platform := range platforms {
		names = append(names, programName(platform))
	}
	return writeChecksums(dir, names)
}

// writePackage packs web/npm, the licence and the site as npm pack would, in
// place of any earlier version. It returns the file's name.
func (s *Site) writePackage(dir string) (string, error) {
	files := map[string][]byte{}
	for name, data := range s.files {
		if ext := path.Ext(name); ext != compress.Brotli.Suffix && ext != compress.Gzip.Suffix {
			files["site/"+name] = data
		}
	}
	for _, name := range []string{"LICENSE", "web/npm/README.md", "web/npm/package.json", "web/npm/signwright.d.ts", "web/npm/browser.jsx"} {
		data, err := os.ReadFile(filepath.Join(s.root, name))
		if err != nil {
			return "", err
		}
		files[path.Base(name)] = data
	}
	var manifest struct{ Name, Version string }
	if err := json.Unmarshal(files["package.json"], &manifest); err != nil {
		return "", err
	}
	packed, err := tarball(files)
	if err != nil {
		return "", err
	}
	earlier, _ := filepath.Glob(filepath.Join(dir, manifest.Name+"-*.tgz"))
	for _, name := range earlier {
		if err := os.Remove(name); err != nil {
			return "", err
		}
	}
	name := manifest.Name + "-" + manifest.Version + ".tgz"
	return name, os.WriteFile(filepath.Join(dir, name), packed, 0o644)
}

// tarball gives the same bytes for the same files: it has npm's own fixed date.
func tarball(files map[string][]byte) ([]byte, error) {
	date := time.Date(1985, time.October, 26, 8, 15, 0, 0, time.UTC)
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := w.WriteHeader(&tar.Header{Name: "package/" + name, Size: int64(len(files[name])), Mode: 0o644, ModTime: date}); err != nil {
			return nil, err
		}
		if _, err := w.Write(files[name]); err != nil {
			return nil, err
		}
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return compress.Gzip.Encode(archive.Bytes(), compress.Fast)
}

// writePrograms builds the program with the site inside, for this machine and for each platform.
// An overlay shows the compiler the site.zip of bundled.go, so the checkout is not written to.
func (s *Site) writePrograms(ctx context.Context, dir string, platforms []string) error {
	temp, err := os.MkdirTemp("", "signwright-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(temp)
	archiveFile, overlayFile := filepath.Join(temp, "site.zip"), filepath.Join(temp, "overlay.json")
	archive, err := s.zip()
	if err != nil {
		return err
	}
	overlay, err := json.Marshal(map[string]any{"Replace": map[string]string{"site.zip": archiveFile}})
	if err != nil {
		return err
	}
	if err := errors.Join(os.WriteFile(archiveFile, archive, 0o644), os.WriteFile(overlayFile, overlay, 0o644)); err != nil {
		return err
	}
	build := func(goos, goarch, name string) error {
		_, err := goFor(ctx, goos, goarch, s.root, "build", "-tags=bundled", "-overlay="+overlayFile,
			"-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", filepath.Join(dir, name), ".")
		return err
	}
	for _, platform := range Platforms { // an earlier build's must not pass for this one's
		if err := os.Remove(filepath.Join(dir, programName(platform))); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	err = build(runtime.GOOS, runtime.GOARCH, program+extension(runtime.GOOS))
	for i := 0; err == nil && i < len(platforms); i++ {
		goos, goarch, _ := strings.Cut(platforms[i], "/")
		err = build(goos, goarch, programName(platforms[i]))
	}
	return err
}

func programName(platform string) string {
	goos, goarch, _ := strings.Cut(platform, "/")
	return program + "-" + goos + "-" + goarch + extension(goos)
}

func extension(goos string) string {
	if goos == "windows" {
		return ".exe"
	}
	return ""
}

// writeChecksums lists some files of dir as sha256sum does.
func writeChecksums(dir string, names []string) error {
	var list []byte
	for _, name := range slices.Sorted(slices.Values(names)) {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return err
		}
		list = fmt.Appendf(list, "%x  %s\n", sha256.Sum256(data), name)
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), list, 0o644)
}
