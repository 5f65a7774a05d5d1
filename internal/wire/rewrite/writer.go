package rewrite

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// style is how a library writes JSON. The zero style is compact.
type style struct {
	traits  trait
	indent  string
	escapes string // characters that it writes as \uXXXX
	numbers *numbers
}

type trait uint32

const (
	spaced        trait = 1 << iota // a space after each colon and comma
	crlf                            // lines end with CRLF
	lastLine                        // a line end follows the value
	sorted                          // keys by code point
	integersFirst                   // keys as JavaScript orders them
	ascii                           // \uXXXX for all that is not ASCII
	slashes                         // \/ for /
	upperHex                        // in \uXXXX
	noNulls                         // members that are null are dropped
	emptyAsList                     // [] for {}, as PHP has after decoding to arrays
	jackson                         // lists on one line, and a space before each colon
	aligned                         // indented from the opening bracket, as Windows PowerShell does
	openEmpty                       // an empty object takes two lines, and an empty list three
	pythonRepr                      // Python's own literals
	noQuotes                        // as a shell leaves it
	keepSpace                       // white space stays as it is
	keepStrings                     // strings stay as they are, but for the escapes asked for
	undo                            // with keepStrings: those escapes are removed, not added

	// A writer adds these to its style.
	escaping // it has some escapes
	writing  // every one has this
)

type writer struct {
	style
	out   []byte
	limit int
}

func (s style) write(d *document) []byte {
	if d.root == nil {
		return nil
	}
	w := writer{style: s, out: make([]byte, 0, len(d.text)*5/4), limit: longestFrom(len(d.text))}
	if w.traits |= writing; w.escapes != "" {
		w.traits |= escaping
	}
	if w.has(keepSpace) {
		w.put(d.before)
	}
	w.value(d.root, "")
	switch {
	case len(w.out) > w.limit:
		return nil
	case w.has(keepSpace):
		w.put(d.after)
	case w.has(lastLine):
		w.newLine("")
	}
	return w.out
}

func (w *writer) has(t trait) bool { return w.traits&t != 0 }

func (w *writer) put(text string) { w.out = append(w.out, text...) }

func (w *writer) newLine(margin string) {
	if w.has(crlf) {
		w.put("\r")
	}
	w.put("\n")
	w.put(margin)
}

func (w *writer) value(n *node, margin string) {
	switch c := n.token[0]; {
	case len(w.out) > w.limit:
	case c == '{' && len(n.items) == 0 && w.has(emptyAsList):
		w.put("[]")
	case c == '{' || c == '[':
		w.container(n, margin)
	case c == '"':
		w.quote(n.token, n.touchy)
	case c <= '9':
		w.put(w.numbers.spell(n.token))
	case !w.has(pythonRepr):
		w.put(n.token)
	case c == 'n':
		w.put("None")
	default:
		w.put(strings.ToUpper(n.token[:1]) + n.token[1:])
	}
}

func (w *writer) container(n *node, margin string) {
	if w.has(aligned) {
		lineStart := bytes.LastIndexByte(w.out, '\n') + 1
		margin = strings.Repeat(" ", utf8.RuneCount(w.out[lineStart:]))
	}
	items, inner := w.members(n), margin
	inline := w.has(jackson) && (n.token == "[" || len(items) == 0)
	if !inline {
		inner += w.indent
	}
	w.put(n.token)
	for i := 0; i <= len(items) && len(w.out) <= w.limit; i++ {
		last := i == len(items)
		if i > 0 && !last && !w.has(keepSpace) {
			w.put(",")
		}
		switch {
		case w.has(keepSpace):
			w.put(n.gaps[i])
		case inline || w.has(spaced) && i > 0 && !last:
			w.put(" ")
		case w.has(aligned|openEmpty) && len(items) == 0:
			if w.has(aligned) || n.token == "[" {
				w.newLine("")
			}
			w.newLine(margin)
		case w.indent == "" || len(items) == 0:
		case last:
			w.newLine(margin)
		default:
			w.newLine(inner)
		}
		if !last {
			w.key(items[i])
			w.value(items[i], inner)
		}
	}
	w.out = append(w.out, n.token[0]+'}'-'{') // ] is as far from [
}

func (w *writer) key(n *node) {
	if n.key == "" {
		return
	}
	switch w.quote(n.key, n.touchyKey); {
	case w.has(keepSpace):
		w.put(n.colon)
	case w.has(jackson):
		w.put(" : ")
	case w.has(aligned):
		w.put(":  ")
	case w.has(spaced) || w.indent != "":
		w.put(": ")
	default:
		w.put(":")
	}
}

// members returns the items that are written, in their order.
func (w *writer) members(n *node) []*node {
	if n.token == "[" || !w.has(sorted) && !w.movesOrDrops(n.items) {
		return n.items
	}
	var items []*node
	for _, item := range n.items {
		if item.token != "null" || !w.has(noNulls) {
			items = append(items, item)
		}
	}
	keys, ordered := make([]string, len(items)), make([]*node, len(items))
	for i, item := range items {
		if w.has(sorted) {
			keys[i] = item.name
		} else if w.has(integersFirst) {
			keys[i] = sortable(arrayIndex(item.name))
		}
	}
	for i, from := range order(keys) {
		ordered[i] = items[from]
	}
	return ordered
}

func (w *writer) movesOrDrops(items []*node) bool {
	for i := 0; w.has(integersFirst|noNulls) && i < len(items); i++ {
		if w.has(noNulls) && items[i].token == "null" || w.has(integersFirst) && arrayIndex(items[i].name) != noIndex {
			return true
		}
	}
	return false
}

// order returns the places of the keys in sorted order, with ties as they stand. It
// sorts strings, and overwrites keys, as the engine has the code for that already.
func order(keys []string) []uint32 {
	for i := range keys {
		keys[i] += "\x00" + sortable(uint32(i))
	}
	slices.Sort(keys)
	places := make([]uint32, len(keys))
	for i, key := range keys {
		places[i] = binary.BigEndian.Uint32([]byte(key[len(key)-4:]))
	}
	return places
}

func sortable(n uint32) string { return string(binary.BigEndian.AppendUint32(nil, n)) }

const noIndex = 1<<32 - 1

// arrayIndex is a key's number if JavaScript takes it for an index, and else noIndex, which is above all those.
func arrayIndex(key string) uint32 {
	if key == "" || key[0] > '9' || key[0] == '0' && key != "0" {
		return noIndex
	}
	if n, err := strconv.ParseUint(key, 10, 32); err == nil {
		return uint32(n)
	}
	return noIndex
}
