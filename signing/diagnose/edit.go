package diagnose

import (
	"bytes"
	"slices"
	"time"

	"github.com/signwright/signwright/signing"
)

// edit is one mistake at one node. Its changes apply in the order of the fields.
type edit struct {
	node *node
	// places, unless nil, are all the nodes of a habit: a mistake that is made wherever it can be.
	places []*node
	id     string
	// words fill the blanks of the mistake's sentences. told replaces the catalogue's.
	words []string
	told  *Mistake
	shift time.Duration // by which a time was moved

	from          *node                 // the value of this node below is used in its place
	args          func([]signing.Parts) // its arguments are changed
	replace       bool                  // its value is to, which may be absent
	to            signing.Parts
	cut           string              // it loses this ending
	apply         func([]byte) []byte // it is rewritten; nil means that the mistake cannot be made
	before, after string              // it gains these

	// stage orders edits of one node. Two of stage 0 are tried in both orders, and
	// two of another stage exclude each other.
	stage int
	// blind means that the signature no longer depends on the secret.
	blind bool

	// beside, for an edit that discards its node's value, has the nodes that still reach the signature.
	beside []bool // by index

	rate *rate // of apply
	// turn orders the edits of a request that is too large to try them all.
	turn  int64
	memos []memo // by node, under this edit alone
	// idle means that alone it gives its node no new value, and redundant that it gives no new signature.
	idle, redundant bool
	tried           bool // alone, and in full
}

// edits collects the mistakes that can be made in a graph, the commonest first.
type edits struct {
	*graph
	list []*edit
}

// at adds an edit, unless the signature does not depend on its node.
func (l *edits) at(n *node, id string, e *edit, words ...string) {
	if l.root.dependsOn(n) {
		placed := *e // the caller may place it elsewhere too
		placed.node, placed.id, placed.words = n, id, words
		l.list = append(l.list, &placed)
		l.work.spent, l.work.kept = l.work.spent+editPrice, l.work.kept+editSize
	}
}

// habit adds an edit that is made in several places at once, if there are several.
func (l *edits) habit(places []*node, id string, e *edit, words ...string) {
	if len(places) > 1 {
		everywhere := *e
		everywhere.places = places
		l.at(places[0], id, &everywhere, words...)
	}
}

func (e *edit) isAt(n *node) bool { return e != nil && (e.node == n || slices.Contains(e.places, n)) }

func (e *edit) reaches(n *node) bool {
	return e != nil && (n.dependsOn(e.node) || e.places != nil && slices.ContainsFunc(e.places, n.dependsOn))
}

// reachable adds the nodes that n depends on by a way that avoids one node.
func reachable(n, avoided *node, found []bool) {
	if n != nil && n != avoided && !found[n.index] {
		found[n.index] = true
		reachable(n.setting, avoided, found)
		for _, arg := range n.args {
			reachable(arg, avoided, found)
		}
	}
}

// to is the edit that gives a node other text.
func to(n *node, text string) *edit {
	part := signing.Part{Bytes: []byte(text)}
	if n.fixed != nil {
		part.Field, part.Label = n.fixed[0].Field, n.fixed[0].Label
	} else if part.Label = n.label; n.step != "" {
		part.Field = n.step
	}
	return &edit{replace: true, to: signing.Parts{part}}
}

// rewritten is the edit that passes a node's text through a function.
func rewritten(f func(string) string) *edit {
	return &edit{apply: func(b []byte) []byte { return []byte(f(string(b))) }}
}

func replaced(old, with string) *edit {
	return &edit{apply: func(b []byte) []byte {
		if !bytes.Contains(b, []byte(old)) {
			return nil
		}
		return bytes.ReplaceAll(b, []byte(old), []byte(with))
	}}
}

// follows reports whether e can be made on top of first, which is not at a later node.
func (e *edit) follows(first *edit) bool {
	switch {
	case first.idle:
		return false
	case e.places != nil || first.places != nil || !e.node.dependsOn(first.node):
		return !e.redundant && !first.redundant
	case e.beside != nil && e.beside[first.node.index]:
		return true
	case e.replace:
		return false
	case e.from != nil:
		return e.from.dependsOn(first.node)
	case e.node != first.node:
		return true
	case e.args != nil:
		return first.args != nil
	}
	return first.stage < e.stage || e.stage == 0
}

// change makes the edit's changes to a value. It reports false if they do not apply.
func (g *graph) change(e *edit, value signing.Parts) (signing.Parts, bool) {
	if e.replace {
		return e.to, true
	}
	if value == nil {
		return nil, e.from != nil
	}
	ok := g.afford(int64(len(value)) * partPrice)
	if e.cut != "" && ok {
		value, ok = g.withoutEnd(value, e.cut)
	}
	if e.apply != nil && ok {
		value, ok = g.rewrite(value, e)
	}
	if e.before != "" && ok {
		value = append(append(g.newParts(len(value)+1), g.literal(e.before)), value...)
	}
	if e.after != "" && ok {
		value = append(append(g.newParts(len(value)+1), value...), g.literal(e.after))
	}
	return value, ok
}

func (g *graph) literal(text string) signing.Part {
	return signing.Part{Bytes: append(g.newBytes(len(text)), text...)}
}

// withoutEnd cuts an ending without copying what comes before it.
func (g *graph) withoutEnd(value signing.Parts, end string) (signing.Parts, bool) {
	value = append(g.newParts(len(value)), value...)
	for i := len(value) - 1; i >= 0 && end != ""; i-- {
		b := value[i].Bytes
		n := min(len(b), len(end))
		if string(b[len(b)-n:]) != end[len(end)-n:] {
			return nil, false
		}
		if value[i].Bytes, end = b[:len(b)-n], end[:len(end)-n]; n == len(b) && i > 0 && value[i].Label == "" {
			value = slices.Delete(value, i, i+1)
		}
	}
	return value, end == ""
}

func (g *graph) rewrite(value signing.Parts, e *edit) (signing.Parts, bool) {
	if price := e.price(value); !g.affordCall(price, e.rate) {
		return nil, false
	}
	old := g.flat(value)
	changed := e.apply(old)
	if changed == nil || e.from == nil && bytes.Equal(changed, old) {
		return nil, false
	}
	if g.redactor == nil {
		return g.made(g.derived(changed, value)), true
	}
	// For a person, keep the labels wherever the parts can be rewritten one by one.
	value = g.redactor.Mark(value)
	parts := slices.Clone(value)
	for i, part := range parts {
		if len(parts) == 1 {
			break
		} else if b := e.apply(part.Bytes); b != nil {
			parts[i].Bytes = b
		}
	}
	if bytes.Equal(parts.Bytes(), changed) {
		return parts, true
	}
	return g.derived(changed, value), true
}

// same compares two values without joining their parts.
func same(a, b signing.Parts) bool {
	if (a == nil) != (b == nil) || a.Len() != b.Len() {
		return false
	}
	var rest []byte
	for _, part := range a {
		for left := part.Bytes; len(left) > 0; {
			for len(rest) == 0 {
				rest, b = b[0].Bytes, b[1:]
			}
			n := min(len(left), len(rest))
			if !bytes.Equal(left[:n], rest[:n]) {
				return false
			}
			left, rest = left[n:], rest[n:]
		}
	}
	return true
}
