package site

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"sync"

	"github.com/signwright/signwright/internal/app/compress"
)

// Compress adds a precompressed copy of each file in each encoding. At the best
// effort, a site over a budget is an error.
func (s *Site) Compress(effort compress.Effort) error {
	// An engine takes longer than all else together, so the two start at once, side by side.
	begun := map[string]func() ([]byte, error){}
	for name, path := range s.engines {
		if engine := s.files[path]; effort == compress.Best {
			encoded := sync.OnceValues(func() ([]byte, error) { return cachedBrotli(name, engine) })
			begun[path+compress.Brotli.Suffix] = encoded
			go func() { _, _ = encoded() }()
		}
	}
	var errs []error
	for name, data := range maps.Clone(s.files) {
		effort := effort
		if name == singleFile {
			effort = compress.Fast // its engines are compressed already
		}
		for _, encoding := range compress.For(name) {
			if begun[name+encoding.Suffix] == nil {
				encoded, err := encoding.Encode(data, effort)
				s.files[name+encoding.Suffix], errs = encoded, append(errs, err)
			}
		}
	}
	for name, wait := range begun {
		encoded, err := wait()
		s.files[name], errs = encoded, append(errs, err)
	}
	if effort == compress.Best {
		errs = append(errs, s.Sizes().check())
	}
	return errors.Join(errs...)
}

// cachedBrotli remembers the last engine of each name, which takes many
// seconds. A cache that cannot be read or written only costs that time.
func cachedBrotli(name string, data []byte) ([]byte, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return compress.Brotli.Encode(data, compress.Best)
	}
	dir := filepath.Join(cache, "signwright", "brotli", name)
	file := filepath.Join(dir, digest(data)+compress.Brotli.Suffix)
	if encoded, err := os.ReadFile(file); err == nil && compress.Brotli.Holds(encoded, data) {
		return encoded, nil
	}
	encoded, err := compress.Brotli.Encode(data, compress.Best)
	if err == nil && os.RemoveAll(dir) == nil && os.MkdirAll(dir, 0o755) == nil {
		_ = os.WriteFile(file, encoded, 0o644)
	}
	return encoded, err
}

// Write makes dir hold the site and nothing else. It replaces an earlier site,
// and refuses any other folder that is not empty.
func (s *Site) Write(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if engines, _ := fs.Glob(os.DirFS(dir), "engine.*.wasm"); len(entries) > 0 && len(engines) == 0 {
		return fmt.Errorf("%s is not empty and holds no earlier site: choose another folder", dir)
	}
	for _, entry := range entries {
		if err := os.RemoveAll(filepath.Join(dir, entry.Name())); err != nil {
			return err
		}
	}
	return os.CopyFS(dir, s.FS())
}

// zip returns the site as one file, which zip.Reader can serve. Its comment is the version.
func (s *Site) zip() ([]byte, error) {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	if err := w.AddFS(s.FS()); err != nil {
		return nil, err
	}
	err := errors.Join(w.SetComment(s.Version), w.Close())
	return archive.Bytes(), err
}
