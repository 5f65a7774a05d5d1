package site

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/app/compress"
)

// addScripts adds the three scripts that run the engines, and returns the path
// of the pages' own. Each is whole in itself: one request, and no import that
// could come from another version.
func (s *Site) addScripts(src source) (boot string) {
	script := func(names ...string) []byte {
		return fmt.Appendf(nil, "// Signwright %q\n%s%s%s", s.Version, engineSizes(src), src.join(runtimeFile, "engine.js"), src.join(names...))
	}
	s.files["signwright.js"] = link(script("unpack.js", "download.js", "signwright.js"), s.engines)
	worker := map[string]string{"worker.js": s.addHashed("assets/worker.js", script("worker.js"))}
	return s.addHashed("assets/boot.js", link(link(script("unpack.js", "download.js", "offline.js", "frame.js", "morph.js", "boot.js"), s.engines), worker))
}

// engineSizes declares the ENGINE_SIZES of web/static/build.d.ts.
func engineSizes(src source) string {
	return fmt.Sprintf("const ENGINE_SIZES = { page: %d, library: %d };\n", len(src[pageEngine]), len(src[libraryEngine]))
}

// embedBudget is the most that embed.js may weigh after Brotli, in bytes.
const embedBudget = 5000

// addEmbedScript adds embed.js, which it tells of the embed pages added before it.
func (s *Site) addEmbedScript(src source) error {
	var pages []string
	for name := range s.files {
		if page, isEmbed := strings.CutPrefix(name, "embed/"); isEmbed {
			pages = append(pages, path.Dir(page))
		}
	}
	slices.Sort(pages)
	s.files["embed.js"] = link(src["embed.js"], map[string]string{"embed pages": strings.Join(pages, " ")})
	encoded, err := compress.Brotli.Encode(s.files["embed.js"], compress.Best)
	if len(encoded) > embedBudget {
		return fmt.Errorf("embed.js is %d bytes after Brotli, over its budget of %d", len(encoded), embedBudget)
	}
	return err
}

// link replaces each quoted source name in text with the built file's path.
func link(text []byte, paths map[string]string) []byte {
	for name, path := range paths {
		text = bytes.ReplaceAll(text, []byte(strconv.Quote(name)), []byte(strconv.Quote(path)))
	}
	return text
}

// offlineFile is the OfflineFile of web/static/build.d.ts.
type offlineFile struct {
	Hashed    bool   `json:"hashed,omitempty"`
	Integrity string `json:"integrity,omitempty"`
}

// addServiceWorker adds sw.js, which keeps every file added before it, and embed.js.
func (s *Site) addServiceWorker(src source, boot string) error {
	if err := s.addEmbedScript(src); err != nil {
		return err
	}
	files := map[string]offlineFile{}
	for name, data := range s.files {
		if folder, isPage := strings.CutSuffix(name, "index.html"); isPage {
			files["./"+folder] = offlineFile{}
		} else if name != "404.html" {
			files[name] = offlineFile{s.hashed[name], integrity(data)}
		}
	}
	facts, err := json.MarshalIndent(map[string]any{"version": s.Version, "boot": boot, "files": files}, "", "  ")
	s.files["sw.js"] = fmt.Appendf(nil, "const SITE = %s;\n%s", facts, src.join("unpack.js", "sw.js"))
	return err
}

// integrity is a hash as a browser checks it.
func integrity(data []byte) string {
	sum := sha256.Sum256(data)
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}
