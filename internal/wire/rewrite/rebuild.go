package rewrite

import (
	"iter"
	"slices"
	"strings"
)

// A body that was parsed and printed keeps its values and loses their spelling. Only a
// signature can tell the spelling, so this file lists those that are worth a try.

// Spelling is one way in which a body may have been written.
type Spelling struct {
	Body []byte
	// How ends "The sender signed". Plain means compact JSON or a form, with the values as they were printed.
	How   string
	Plain bool
}

// A search ends with the first of these bounds.
const (
	mostSpellings = 4000
	mostBytes     = 48 << 20
	mostTrees     = 200_000
	longestParsed = 4 << 20
)

// Spellings yields the spellings of JSON or of a form, the likeliest first. untyped means that the printer
// did not show which values are strings. length, unless negative, is that of the body which was sent.
func Spellings(body []byte, untyped bool, length int) iter.Seq[Spelling] {
	return func(yield func(Spelling) bool) {
		if len(body) > longestParsed {
			return
		}
		s := &speller{document: new(parser).parse(body), length: length, yield: yield}
		if s.root != nil {
			s.json(untyped)
		} else {
			s.forms(string(body))
		}
	}
}

type speller struct {
	*document
	length int
	yield  func(Spelling) bool
	// styles are those that write this document differently.
	styles                  []namedStyle
	spellings, bytes, trees int
	stopped                 bool
}

type namedStyle struct {
	style
	how  string
	size int // of the document as it was printed
}

func (s *speller) offer(body []byte, how string, plain bool) {
	s.bytes += len(body)
	if body != nil && (s.length < 0 || len(body) == s.length) && s.going() {
		s.spellings++
		s.stopped = !s.yield(Spelling{body, how, plain})
	}
}

func (s *speller) going() bool {
	return !s.stopped && s.spellings < mostSpellings && s.bytes < mostBytes && s.trees < mostTrees
}

func (s *speller) forms(form string) {
	var seen []string
	for i := range encoders {
		if text := onForm(form, encoders[i].encode); !slices.Contains(seen, text) {
			seen = append(seen, text)
			s.offer([]byte(text), "the form as "+encoders[i].who+" would encode it", true)
		}
	}
}

var (
	layouts = []namedStyle{
		{how: "with no white space"},
		{style: style{indent: two}, how: "indented by 2 spaces"},
		{style: style{traits: spaced}, how: "with a space after each `:` and `,`"},
		{style: style{indent: four}, how: "indented by 4 spaces"},
		{style: style{indent: "\t"}, how: "indented by tabs"},
		{style: style{traits: openEmpty, indent: two}, how: "indented as Ruby does it"},
		{style: style{traits: jackson, indent: two}, how: "indented as Jackson does it"},
		{style: style{traits: crlf, indent: two}, how: "indented by 2 spaces, with CRLF line ends"},
	}
	escapings = []namedStyle{
		{},
		{style: style{traits: ascii}, how: ", with `\\uXXXX` for what is not ASCII"},
		{style: style{escapes: html}, how: ", with `<`, `>` and `&` escaped"},
		{style: style{traits: ascii | slashes}, how: ", with the escapes of PHP's `json_encode`"},
		{style: style{traits: slashes}, how: ", with `\\/` for `/`"},
		{style: style{traits: slashes, escapes: html}, how: ", with `/`, `<`, `>` and `&` escaped"},
		{style: style{traits: ascii, escapes: html}, how: ", with `<`, `>`, `&` and all but ASCII escaped"},
		{style: style{traits: ascii | upperHex}, how: ", with `\\uXXXX` in upper case"},
		{style: style{traits: ascii | upperHex, escapes: dotNet}, how: ", with the escapes of .NET"},
		{style: style{escapes: gson}, how: ", with the escapes of Gson"},
	}
)

// json tries every style on the document as it was printed, and then the commonest on each change to it.
func (s *speller) json(untyped bool) {
	const commonLayouts = 3
	all, common := s.findStyles(layouts, 0), s.findStyles(layouts[:commonLayouts], 0)
	s.styles = slices.Concat(all, s.findStyles(layouts, lastLine))
	s.write(0, "")
	if s.length < 0 { // otherwise the length rules most styles out at no cost
		s.styles = common
	}
	s.sortedKeys()
	s.withoutLastMembers()
	sites := doubtfulSites(s.root, untyped)
	s.changeAll(sites)
	// Either search can use up all that is left, so the first gets half.
	s.spellings += mostSpellings / 2
	for count := 1; count <= len(sites) && s.going(); count++ {
		s.change(sites, count, 0)
	}
	s.spellings, s.trees = s.spellings-mostSpellings/2, 0
	if objects, inOrder := objectsIn(s.root); inOrder && len(objects) > 0 {
		s.permute(objects, 0)
	}
}

func (s *speller) findStyles(some []namedStyle, ending trait) (found []namedStyle) {
	var seen []string
	for _, e := range escapings {
		for i, l := range some {
			named := namedStyle{style: style{l.traits | e.traits | ending, l.indent, e.escapes, nil}, how: "JSON " + l.how + e.how}
			if ending != 0 {
				named.how += ", and with a last line feed"
			}
			if len(s.text)*len(seen) > mostBytes/8 {
				return found
			}
			if text := string(named.write(s.document)); !slices.Contains(seen, text) {
				named.size, seen = len(text), append(seen, text)
				found = append(found, named)
			} else if i == 0 { // there is nothing of that kind to escape
				break
			}
		}
	}
	return found
}

// write offers the document as it is now, which has grown by so many bytes, in each style.
func (s *speller) write(growth int, change string) {
	s.trees++
	for _, named := range s.styles {
		if (s.length < 0 || named.size+growth == s.length) && s.going() {
			s.offer(named.write(s.document), named.how+change, change == "" && named.style == style{})
		}
	}
}

func (s *speller) sortedKeys() {
	if _, inOrder := objectsIn(s.root); inOrder {
		return
	}
	for _, named := range s.styles {
		if named.traits |= sorted; (s.length < 0 || named.size == s.length) && s.going() {
			s.offer(named.write(s.document), named.how+", with its keys sorted", false)
		}
	}
}

// withoutLastMembers undoes what Rails does, which adds the route's parameters, and a copy of all under the controller's name.
func (s *speller) withoutLastMembers() {
	const most = 4
	all := s.root.items
	for kept := len(all) - 1; s.root.token == "{" && kept > 0 && kept >= len(all)-most; kept-- {
		s.root.items = all[:kept]
		for _, named := range s.styles {
			if s.going() {
				s.offer(named.write(s.document), named.how+", without the last members that the log shows", false)
			}
		}
	}
	s.root.items = all
}

// objectsIn returns the objects that have several members, and whether a printer may have sorted them all.
func objectsIn(n *node) (objects []*node, inOrder bool) {
	inOrder = true
	if n.token == "{" && len(n.items) > 1 {
		objects = []*node{n}
		inOrder = slices.IsSortedFunc(n.items, func(a, b *node) int { return strings.Compare(a.name, b.name) })
	}
	for _, item := range n.items {
		inner, ordered := objectsIn(item)
		objects, inOrder = append(objects, inner...), inOrder && ordered
	}
	return objects, inOrder
}

// permute offers each order of the members of some objects, of which those before a place in the first are settled.
func (s *speller) permute(objects []*node, place int) {
	const mostObjects = 8 // more have too many orders to get anywhere
	switch {
	case len(objects) > mostObjects:
	case len(objects) == 0:
		s.write(0, ", with its keys in another order")
	case place == len(objects[0].items)-1:
		s.permute(objects[1:], 0)
	default:
		items := objects[0].items
		for i := place; i < len(items) && s.going(); i++ {
			items[place], items[i] = items[i], items[place]
			s.permute(objects, place+1)
			items[place], items[i] = items[i], items[place]
		}
	}
}
