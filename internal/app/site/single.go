package site

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/signwright/signwright/internal/app/compress"
	"github.com/signwright/signwright/internal/app/view"
)

const singleFile = "signwright.html"

// endsInlineText matches what would end a script or a style early, or keep it from ending.
var endsInlineText = regexp.MustCompile(`<(?i:/script|/style|!--)`)

// addSingleFile adds the whole playground as one file that asks for no other.
func (s *Site) addSingleFile(src source) error {
	script, err := inlineScript(src)
	if err != nil {
		return err
	}
	// A browser hashes the text after it has turned CRLF into LF.
	asParsed := strings.NewReplacer("\r\n", "\n").Replace
	script, style := asParsed(script), asParsed(string(src.styles()))
	if endsInlineText.MatchString(script) || endsInlineText.MatchString(style) {
		return errors.New("a script or a style holds an HTML tag or comment, which would break the single file")
	}
	s.files[singleFile] = view.SingleFile(view.Inline{
		Policy: "default-src 'none'; script-src " + hashSource(script) + " 'wasm-unsafe-eval'; style-src " + hashSource(style) +
			"; img-src data:; worker-src blob:; base-uri 'none'; form-action 'none'",
		Style:   style,
		Script:  script,
		Icon:    "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(src["icon.svg"]),
		Version: s.Version,
	})
	return nil
}

// inlineScript is the site's own boot script, made a classic script, with
// single.js for its network and nothing for its service worker.
func inlineScript(src source) (string, error) {
	files := map[string]any{"worker": string(src.join(runtimeFile, "engine.js", "worker.js"))}
	for name := range engines {
		var err error
		// Browsers can unpack gzip, but not Brotli.
		if files[name], err = compress.Gzip.Encode(src[name], compress.Fast); err != nil {
			return "", err
		}
	}
	// This writes bytes as Base64, and escapes every "<".
	inline, err := json.Marshal(files)
	boot := strings.NewReplacer("import.meta.url", "location.href", `"worker.js"`, "inlineWorker").
		Replace(string(src.join(runtimeFile, "engine.js", "unpack.js", "download.js", "morph.js", "boot.js")))
	return fmt.Sprintf(`"use strict";
%sconst INLINE = %s;
%s
((fetch, keepOffline) => {
%s})(fetchInline, async () => {});
`, engineSizes(src), inline, src["single.js"], boot), err
}

// hashSource is how a Content-Security-Policy allows one inline text.
func hashSource(text string) string { return "'" + integrity([]byte(text)) + "'" }
