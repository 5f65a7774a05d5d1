package cli

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/textfile"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/paste"
	"github.com/signwright/signwright/signing/recipe"
)

// sighting is a request in a file, or a place where one should be.
type sighting struct {
	line      int
	request   signing.Request
	sent      time.Time // or zero
	signature string    // one that the request does not carry
	schemes   []*recipe.Recipe
	signed    bool
	warnings  []signing.Warning
	err       error // why it cannot be checked

	// One that was pieced together from a log has that log, and its number in it.
	log    *explain.Evidence
	number int
}

// document is what a file holds.
type document struct {
	name      string
	sightings []sighting
	// examples means that it is Markdown, and otherBlocks counts its blocks that are no request.
	examples    bool
	otherBlocks int
}

// readDocument finds the requests in a file. With an error it may still return those before the fault.
func readDocument(name string, file []byte, q explain.Question) (d document, err error) {
	d.name = name
	source, _ := textfile.Decode(file)
	if !isMarkdownName(name) && !looksLikeMarkdown(source) {
		d.sightings, err = readPlain(file, q)
		locate(d.sightings, source, 1)
		return d, err
	}
	// Any other file with fences is a chat about requests that were really sent.
	d.examples = isMarkdownName(name) || name == standardInput
	for _, block := range codeBlocks(source) {
		found := readBlock(block, q)
		if locate(found, block.code, block.line); len(found) == 0 {
			d.otherBlocks++
		}
		d.sightings = append(d.sightings, found...)
	}
	return d, nil
}

func readPlain(file []byte, q explain.Question) ([]sighting, error) {
	result, unread := paste.Parse(file, q.Progress)
	if unread != nil && state.BrokenCommand(file) != nil {
		return nil, unread
	}
	// The first lines of a log can pass for raw HTTP or for headers.
	if unread != nil || result.Format == "headers" || result.Format == "http" && (result.Warnings != nil || result.Entries[0].Warnings != nil) {
		log, err := explain.Read(file, q.Progress)
		if err == nil && (unread != nil || saysMore(log, result)) {
			return readLog(log, q)
		} else if unread != nil {
			return nil, unread
		}
	}
	return readEntries(result, q)
}

// saysMore reports whether a text is better read as a log than as the requests that it starts with.
func saysMore(log *explain.Evidence, result *paste.Result) bool {
	if result.Format == "headers" {
		return !log.OnlyRequest() || builtin.Fitting(result.Entries[0].Request) == nil
	}
	inAccessLog := func(e paste.Entry) bool { return e.Request.Headers == nil }
	return log.Len() > len(result.Entries) || slices.ContainsFunc(result.Entries, inAccessLog) && !log.OnlyRequest()
}

func readBlock(block codeBlock, q explain.Question) (found []sighting) {
	result, err := block.parse()
	switch {
	case err == nil:
		found, err = readEntries(result, q)
		if block.mayBeOther(result.Format) {
			settings := result.Format == "headers" && (block.language == "yaml" || block.language == "yml")
			found = slices.DeleteFunc(found, func(s sighting) bool { return !s.signed || settings && !s.carriesKnown() })
		}
		if err != nil {
			found = append(found, sighting{err: err})
		}
		return found
	case block.mayBeLog() && jsontree.Check(block.code) != nil && state.BrokenCommand(block.code) == nil:
		if log, err := explain.Read(block.code, q.Progress); err == nil {
			found, _ = readLog(log, q)
			found = slices.DeleteFunc(found, func(s sighting) bool { return !s.carriesKnown() })
		}
	}
	if len(found) == 0 && err != nil && block.meansRequest() {
		return []sighting{{err: err}}
	}
	return found
}

func readEntries(result *paste.Result, q explain.Question) (found []sighting, err error) {
	for _, e := range result.Entries {
		s := sighting{request: e.Request, sent: e.Time, signature: q.Signature, schemes: []*recipe.Recipe{q.Scheme}, warnings: e.Warnings}
		if q.Scheme == nil {
			s.schemes = builtin.Fitting(e.Request)
		}
		if len(result.Entries) == 1 {
			s.warnings = slices.Concat(result.Warnings, e.Warnings)
		}
		s.signed = s.carriesKnown() || explain.LooksSigned(e.Request)
		found = append(found, s)
	}
	for _, w := range result.Warnings {
		if w.Code == "paste-incomplete" || w.Code == "paste-skipped" && strings.HasPrefix(w.Message, "Entry ") {
			err = errors.Join(err, signing.ErrUnreadable.At("paste", "%s", w.Message))
		}
	}
	return found, err
}

func readLog(log *explain.Evidence, q explain.Question) (found []sighting, err error) {
	readings, more, err := log.Readings(q)
	for i, r := range readings {
		s := sighting{request: r.Request, sent: r.Time, signature: cmp.Or(r.Signature, q.Signature), log: log, number: i + 1}
		if scheme := cmp.Or(r.Recipe, q.Scheme); scheme != nil {
			s.schemes = []*recipe.Recipe{scheme}
		}
		s.signed = r.Verdict != explain.Unsigned && r.Verdict != explain.Lost
		if r.Verdict == explain.Unchecked && (s.schemes != nil || !explain.LooksSigned(r.Request)) {
			s.err = signing.ErrMissing.At("paste", "The log does not show enough of this request to check it.")
		}
		found = append(found, s)
	}
	if more && err == nil {
		err = signing.ErrTooLarge.At("paste", "It holds more than %d requests. The rest were left out.", len(found))
	}
	return found, err
}

// carriesKnown reports whether it has a signature where one of its schemes looks for it.
func (s sighting) carriesKnown() bool {
	return slices.ContainsFunc(s.schemes, func(r *recipe.Recipe) bool { return s.signature != "" || r.Signed(s.request) })
}

// locate gives each request the line that shows its URL, or else its signature, in a text that starts at some line.
// The readers keep no places, so it looks for each request after the one before it.
func locate(sightings []sighting, source []byte, line int) {
	// A kind of mark that this text does not use is given up, once so many bytes were searched for it in vain.
	wasted, most := map[int]int{}, 16*len(source)+1<<24
	isJSON := bytes.HasPrefix(bytes.TrimSpace(source), []byte("{"))
	for i := range sightings {
		s := &sightings[i]
		address, _, _ := strings.Cut(s.request.URL, "?")
		path := rawurl.Split(address).Target()
		marks := []string{"", "", address, path, s.signatureText()}
		if address != "" && isJSON {
			marks[0] = `"url": "` + address
		}
		if path != "" {
			marks[1] = s.request.Method + " " + path
		}
		start, end := -1, 0
		for kind, mark := range marks {
			if wasted[kind] > most || len(mark) < 2 {
				continue
			}
			if start = bytes.Index(source, []byte(mark)); start >= 0 {
				end = start + len(mark)
				break
			}
			wasted[kind] += len(source)
		}
		line += bytes.Count(source[:max(start, 0)], []byte("\n"))
		s.line, source = line, source[end:]
	}
}

func (s sighting) signatureText() string {
	for _, h := range s.request.Headers {
		if s.signature == "" && explain.LooksSigned(signing.Request{Headers: signing.Headers{h}}) {
			return h.Value
		}
	}
	return s.signature
}
