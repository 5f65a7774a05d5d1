// Package site builds the static site from the module's source.
package site

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/signwright/signwright/internal/app/manual"
	"github.com/signwright/signwright/internal/app/view"
)

// A Site is a finished set of files. The same source and Go release always
// give the same bytes.
type Site struct {
	// Version changes whenever any file does.
	Version string

	root    string            // the source's folder
	files   map[string][]byte // by path from the site's root
	hashed  map[string]bool   // the paths that hold a hash of their content
	engines map[string]string // the path of each engine, by its plain name
	assets  view.Assets
}

// Build compiles the engines and lays the site out round them. A release name, if
// given, starts the version.
func Build(ctx context.Context, release string) (*Site, error) {
	root, err := findSource(ctx)
	if err != nil {
		return nil, err
	}
	src, err := readSource(ctx, root)
	if err != nil {
		return nil, err
	}
	return assemble(root, src, release)
}

func assemble(root string, src source, release string) (*Site, error) {
	if err := addIcons(src); err != nil {
		return nil, err
	}
	s := &Site{Version: version(src, release), root: root, files: map[string][]byte{}, hashed: map[string]bool{}}
	s.engines = map[string]string{}
	for name := range engines {
		s.engines[name] = s.addHashed(name, src[name])
	}
	assets := view.Assets{
		Style:     s.addHashed("assets/style.css", src.styles()),
		Boot:      s.addScripts(src),
		Engine:    s.engines[pageEngine],
		Icon:      s.addHashed("assets/icon.svg", src["icon.svg"]),
		TouchIcon: s.addHashed("assets/icon-maskable.png", src["icon-maskable.png"]),
		Manifest:  "manifest.webmanifest",
		Version:   s.Version,
	}
	s.assets = assets
	s.files[assets.Manifest] = link(src[assets.Manifest], map[string]string{
		"icon.svg":          assets.Icon,
		"icon-maskable.png": assets.TouchIcon,
		"icon-192.png":      s.addHashed("assets/icon-192.png", src["icon-192.png"]),
		"icon-512.png":      s.addHashed("assets/icon-512.png", src["icon-512.png"]),
	})
	for _, page := range view.Pages(assets) {
		s.files[page.Path] = page.HTML
	}
	maps.Copy(s.files, manual.Files(src, assets))
	if err := s.addServiceWorker(src, assets.Boot); err != nil {
		return nil, err
	}
	// What follows is left out of the service worker's copy.
	if err := s.addSingleFile(src); err != nil {
		return nil, err
	}
	s.files[schemaFile] = src[schemaFile]
	// Without this, Node 20 may read signwright.js as CommonJS.
	s.files["package.json"] = []byte(`{ "type": "module" }` + "\n")
	return s, nil
}

// version hashes all that goes into the site. The pages show the version, so
// they are hashed as they are without one.
func version(src source, release string) string {
	var all []byte
	for _, files := range []map[string][]byte{src, manual.Files(src, view.Assets{})} {
		for _, name := range slices.Sorted(maps.Keys(files)) {
			all = fmt.Appendln(all, name, digest(files[name]))
		}
	}
	for _, page := range view.Pages(view.Assets{}) {
		all = fmt.Appendln(all, page.Path, digest(page.HTML))
	}
	if release == "" {
		return digest(all)
	}
	return release + "+" + digest(all)
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:6])
}

// addHashed adds a file as name.<hash>.ext, and returns that path.
func (s *Site) addHashed(name string, data []byte) string {
	ext := path.Ext(name)
	name = strings.TrimSuffix(name, ext) + "." + digest(data) + ext
	s.files[name], s.hashed[name] = data, true
	return name
}

// FS returns the site as a file system in memory.
func (s *Site) FS() fs.FS {
	files := fstest.MapFS{}
	for name, data := range s.files {
		files[name] = &fstest.MapFile{Data: data}
	}
	return files
}
