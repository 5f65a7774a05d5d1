package paste

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/signwright/signwright/signing"
)

// script is what the readers of JavaScript and PowerShell share. They work out
// literals and the variables that hold them, and run nothing.
type script struct {
	text    string
	rest    string // the unread end of text
	err     error
	depth   int
	budget  int // bytes of work left, so that variables cannot multiply the input
	vars    map[string]*scriptValue
	hidden  []scriptField // the outer variables that inner ones hide, innermost last
	entries []Entry
}

const (
	scriptDepth    = 100
	scriptOverhead = 96 // about the bytes that one value takes
)

type scriptKind byte

const (
	scriptUnknown scriptKind = iota // text is a placeholder
	scriptText
	scriptBytes
	scriptBare // a number or a truth value
	scriptNull
	scriptList
	scriptMap
	scriptPairs // like a map, but names may repeat
	scriptForm  // pairs that are sent URL-encoded
)

type scriptValue struct {
	kind   scriptKind
	depth  int    // where it was made
	text   string // may hold surrogates: see scriptAppend
	fields []scriptField
	lost   []string // names of what is unknown in it
}

type scriptField struct {
	name  string
	value *scriptValue
}

func newScript(text string) script {
	return script{text: text, rest: text, budget: 6*len(text) + 32<<20, vars: map[string]*scriptValue{}}
}

// failAt keeps the first error, at the line where rest starts, and ends the reading.
func (s *script) failAt(rest, message string) {
	if s.err == nil {
		s.err = unreadable(1+strings.Count(s.text[:len(s.text)-len(rest)], "\n"), message)
	}
	s.rest = ""
}

func (s *script) spend(n int) bool {
	if s.budget -= n; s.budget < 0 || s.err != nil {
		s.failAt(s.rest, "The code builds too many values, or too large ones.")
	}
	return s.err == nil
}

func (s *script) enter() bool {
	if s.depth++; s.depth > scriptDepth {
		s.failAt(s.rest, "The code is nested too deeply.")
	}
	return s.err == nil
}

func (s *script) leave() { s.depth-- }

func (s *script) at(chars string) bool {
	return s.rest != "" && strings.IndexByte(chars, s.rest[0]) >= 0
}

func (s *script) take(n int) string {
	n = min(n, len(s.rest))
	taken := s.rest[:n]
	s.rest = s.rest[n:]
	return taken
}

// eat takes a prefix, in any case.
func (s *script) eat(prefix string) bool {
	return len(s.rest) >= len(prefix) && strings.EqualFold(s.rest[:len(prefix)], prefix) && s.take(len(prefix)) != ""
}

// until takes the text before end, or all of it.
func (s *script) until(end string) string {
	before, _, _ := strings.Cut(s.rest, end)
	return s.take(len(before))
}

// since returns the text that was read after from was the rest.
func (s *script) since(from string) string { return from[:max(0, len(from)-len(s.rest))] }

func (s *script) line() {
	for s.rest != "" && !s.at("\r\n") {
		s.take(1)
	}
}

// word takes letters, digits, underscores and any of more.
func (s *script) word(more string) string {
	return s.take(len(s.rest) - len(strings.TrimLeftFunc(s.rest, func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || strings.ContainsRune(more, r)
	})))
}

func (s *script) value(kind scriptKind, text string) *scriptValue {
	s.spend(scriptOverhead)
	return &scriptValue{kind: kind, text: text, depth: s.depth}
}

// unknown stands for the expression at the start of source. It is named by its
// first identifier, never by a literal, which may be a secret.
func (s *script) unknown(source string) *scriptValue {
	head := script{rest: strings.TrimLeft(source[:min(len(source), 48)], "([ ")}
	name := head.word("$.:-")
	if name == "" || name[0] >= '0' && name[0] <= '9' {
		name = "an expression"
	}
	v := s.value(scriptUnknown, "${"+strings.TrimPrefix(name, "$")+"}")
	v.lose(name)
	return v
}

func (v *scriptValue) lose(names ...string) {
	for _, name := range names {
		if len(v.lost) < 8 && !slices.Contains(v.lost, name) {
			v.lost = append(v.lost, name)
		}
	}
}

// textOf returns v as a part of the text into, which inherits what v has lost.
func (s *script) textOf(v, into *scriptValue) string {
	into.lose(v.lost...)
	if v.kind >= scriptList {
		into.lose("an object used as text")
	}
	if !s.spend(len(v.text) + 1) {
		return ""
	}
	return v.text
}

// put adds a field. Inside a deeper block, it may happen never or many times.
func (s *script) put(to *scriptValue, name string, key, v *scriptValue) {
	if s.depth > to.depth || to.kind < scriptMap {
		to.lose(s.unknown(name).lost...)
	}
	to.fields = append(to.fields, scriptField{s.textOf(key, to), v})
}

// fields lists what v holds. In a map, a name has its first place and its last value.
func (s *script) fields(v *scriptValue) (list []scriptField) {
	places := map[string]int{}
	for _, f := range v.fields {
		if !s.spend(scriptOverhead + len(f.name)) {
			return nil
		}
		if i, seen := places[f.name]; seen && v.kind == scriptMap {
			list[i] = f
			continue
		}
		places[f.name] = len(list)
		list = append(list, f)
	}
	return list
}

// known returns the text of v for a field of the request, and warns of what it lacks.
func (s *script) known(e *Entry, field string, v *scriptValue) string {
	var all scriptValue
	text := s.textOf(v, &all)
	scriptWarn(e, field, &all)
	return scriptUTF8(text, false)
}

func scriptWarn(e *Entry, field string, v *scriptValue) {
	for _, name := range v.lost {
		e.warn("paste-incomplete", field, "The paste does not show the value of "+name+". Check the "+field+" and fill it in.")
	}
}

// url returns the URL as typed but for its fragment, which is never sent.
func (s *script) url(e *Entry, v *scriptValue) string {
	url, _, _ := strings.Cut(strings.TrimSpace(s.known(e, "url", v)), "#")
	if len(v.lost) > 0 {
		return url
	}
	path, _, _ := strings.Cut(url, "?")
	if !strings.Contains(path, "://") {
		e.warn("paste-url", "url", "The URL does not start with a scheme and a host. Complete it.")
	}
	if !isASCII(url) || strings.ContainsAny(url, " \t\r\n\"<>") || strings.ContainsAny(path, `\{}`) ||
		strings.Contains(path+"/", "/../") || strings.Contains(path+"/", "/./") {
		e.warn("paste-url", "url", "The URL is kept as typed, but has characters or dot segments that are rewritten before it is sent.")
	}
	return url
}

func (s *script) header(e *Entry, f scriptField) signing.Header {
	value := strings.Trim(s.known(e, "headers", f.value), " \t\r\n")
	if !isASCII(value) {
		e.warn("paste-encoding", "headers", "A header has characters outside ASCII, and the paste does not show their bytes.")
	}
	return signing.Header{Name: f.name, Value: value}
}

// add keeps a request, and warns where a browser's copy has turned bytes into characters.
func (s *script) add(e Entry, copied bool) {
	kind := strings.ToLower(e.Request.Headers.Get("Content-Type"))
	body := string(e.Request.Body)
	binary := strings.Contains(kind, "octet-stream") || strings.Contains(kind, "proto") || strings.HasPrefix(kind, "image/") ||
		strings.ContainsFunc(body, func(r rune) bool { return r < '\t' || r >= 0x80 && r < 0xa0 || r == utf8.RuneError })
	if copied && binary && !isASCII(body) {
		e.warn("paste-encoding", "body", "The body looks binary, and a browser's copy does not keep such bytes.")
	}
	if copied && strings.HasPrefix(kind, "multipart/") && strings.Contains(body, `filename="`) {
		e.warn("paste-body-missing", "body", "A browser's copy may leave out the content of uploaded files.")
	}
	s.spend(4 * scriptOverhead)
	s.entries = append(s.entries, e)
}

func (s *script) result(format, call string) (*Result, error) {
	if len(s.entries) == 0 {
		s.failAt(s.text, "The code has no call of "+call+".")
	}
	if s.err != nil {
		return nil, s.err
	}
	return &Result{Format: format, Entries: s.entries}, nil
}

// scriptAppend is utf8.AppendRune, but keeps a surrogate, whose other half may follow.
func scriptAppend(b []byte, r rune) []byte {
	if utf16.IsSurrogate(r) {
		return append(b, 0xed, 0x80|byte(r>>6)&0x3f, 0x80|byte(r)&0x3f)
	}
	return utf8.AppendRune(b, r)
}

// scriptUTF8 joins surrogate pairs. A lone half becomes U+FFFD, or else a JSON escape.
func scriptUTF8(text string, escape bool) string {
	half := func(i int) rune {
		if i+2 < len(text) && text[i] == 0xed && text[i+1] >= 0xa0 {
			return 0xd000 | rune(text[i+1]&0x3f)<<6 | rune(text[i+2]&0x3f)
		}
		return 0
	}
	b := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		first := half(i)
		if first == 0 {
			b = append(b, text[i])
			continue
		}
		r := utf16.DecodeRune(first, half(i+3))
		if i += 2; r != utf8.RuneError {
			i += 3
		} else if escape {
			b = strconv.AppendInt(append(b, `\u`...), int64(first), 16)
			continue
		}
		b = utf8.AppendRune(b, r)
	}
	return string(b)
}
