package diagnose

import (
	"hash"
	"slices"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/internal/op"
	"github.com/signwright/signwright/signing/recipe"
)

// memo is a node's value under some edits.
type memo struct {
	value signing.Parts
	ok    bool
	stamp int // 0 until it is computed
}

// evaluator is the memory that a graph reuses from one candidate to the next.
// Allocation is slow in WebAssembly, so values that last for one candidate are
// cut from its buffers.
type evaluator struct {
	stamp  int
	keep   bool // the value being computed outlives the candidate
	parts  signing.Parts
	bytes  []byte
	stack  []signing.Parts
	buffer []byte
	hashes map[string]hash.Hash // by name and key
	// redactor is set while steps are computed for a person.
	redactor *recipe.Redactor
}

func (e *evaluator) newParts(n int) signing.Parts {
	used := len(e.parts)
	if e.keep || used+n > cap(e.parts) {
		return make(signing.Parts, 0, n)
	}
	e.parts = e.parts[:used+n]
	return e.parts[used:used:len(e.parts)]
}

func (e *evaluator) newBytes(n int) []byte {
	used := len(e.bytes)
	if e.keep || used+n > cap(e.bytes) {
		return make([]byte, 0, n)
	}
	e.bytes = e.bytes[:used+n]
	return e.bytes[used:used:len(e.bytes)]
}

func (e *evaluator) flat(value signing.Parts) []byte {
	if len(value) == 1 {
		return slices.Clip(value[0].Bytes)
	}
	b := e.newBytes(value.Len())
	for i := range value {
		b = append(b, value[i].Bytes...)
	}
	return b
}

// derived returns bytes under the first label of the value that they came from.
func (e *evaluator) derived(b []byte, from signing.Parts) signing.Parts {
	parts := append(e.newParts(1), signing.Part{Bytes: b})
	for i := 0; e.keep && i < len(from); i++ {
		if parts[0].Label == "" {
			parts[0].Field, parts[0].Label = from[i].Field, from[i].Label
		}
		parts[0].Secret = parts[0].Secret || from[i].Secret
	}
	return parts
}

// candidate returns the root's bytes under up to two edits. They last until the next call.
func (g *graph) candidate(first, second *edit) ([]byte, bool) {
	if g.parts == nil {
		g.parts, g.bytes = make(signing.Parts, 0, 256), make([]byte, 0, 32<<10)
	}
	g.stamp++
	g.parts, g.bytes = g.parts[:0], g.bytes[:0]
	value, ok := g.value(g.root, first, second)
	return g.flat(value), ok && value != nil
}

func (g *graph) rightValue(n *node) signing.Parts {
	value, _ := g.value(n, nil, nil)
	return value
}

// value returns a node's value under those of two edits that reach it. So only
// what lies above both is computed anew for a pair.
func (g *graph) value(n *node, first, second *edit) (signing.Parts, bool) {
	if !second.reaches(n) {
		second = nil
	}
	if !first.reaches(n) {
		first, second = second, nil
	}
	m, stamp, keep := &n.right, 1, true
	switch {
	case second != nil || first != nil && first.memos == nil:
		m, stamp, keep = &n.pair, 2*g.stamp, g.redactor != nil
		if second == nil {
			stamp++
		}
	case first != nil:
		m = &first.memos[n.index]
	}
	if m.stamp != stamp {
		outer := g.keep
		g.keep = keep
		m.value, m.ok = g.edited(n, first, second)
		m.stamp, g.keep = stamp, outer
	}
	return m.value, m.ok
}

func (g *graph) edited(n *node, first, second *edit) (signing.Parts, bool) {
	last, rest := second, first
	if last == nil {
		last, rest = first, nil
	}
	if last != nil && last.places != nil || rest != nil && rest.places != nil {
		return g.withHabit(n, first, second)
	}
	if last == nil || last.node != n || last.args != nil {
		return g.compute(n, first, second)
	}
	if last.replace {
		return last.to, true
	}
	if last.from != nil {
		n = last.from
	}
	value, ok := g.value(n, rest, nil)
	if !ok {
		return nil, false
	}
	return g.change(last, value)
}

// withHabit is edited for a habit, which may have changed a node's arguments too.
func (g *graph) withHabit(n *node, first, second *edit) (value signing.Parts, ok bool) {
	switch {
	case first.isAt(n) && first.from != nil:
		value, ok = g.value(first.from, first, second)
	case second.isAt(n) && second.from != nil:
		value, ok = g.value(second.from, first, second)
	default:
		value, ok = g.compute(n, first, second)
	}
	for _, e := range [...]*edit{first, second} {
		if !ok || !e.isAt(n) {
			continue
		}
		if changed, applies := g.change(e, value); applies {
			value = changed
		} else if e.places == nil {
			return nil, false
		}
	}
	return value, ok
}

func (g *graph) compute(n *node, first, second *edit) (signing.Parts, bool) {
	switch n.op {
	case opFixed:
		return n.fixed, true
	case "if":
		if branch := g.branch(n, first, second); branch != nil {
			return g.value(branch, first, second)
		}
		return nil, true
	case "step", opSlot:
		value, ok := g.value(n.args[0], first, second)
		if g.keep && n.op == opSlot && n.step != "" && len(value) == 1 {
			value = signing.Parts{{Field: n.step, Label: n.label, Bytes: value[0].Bytes, Secret: value[0].Secret}}
		}
		return value, ok
	}
	depth := len(g.stack)
	args, ok := g.arguments(n, first, second)
	var value signing.Parts
	if ok {
		value, ok = g.operate(n, args)
	}
	g.stack = g.stack[:depth]
	return value, ok
}

// branch returns the node that an "if" chooses, or nil.
func (g *graph) branch(n *node, first, second *edit) *node {
	chosen := 2
	if condition, _ := g.value(n.args[0], first, second); op.True(condition) {
		chosen = 1
	}
	if chosen >= len(n.args) {
		return nil
	}
	return n.args[chosen]
}

// arguments pushes a node's arguments, and then its setting, on the stack.
func (g *graph) arguments(n *node, first, second *edit) ([]signing.Parts, bool) {
	depth := len(g.stack)
	for _, arg := range n.args {
		value, ok := g.value(arg, first, second)
		if !ok {
			return nil, false
		}
		g.stack = append(g.stack, value)
	}
	if n.setting != nil {
		value, _ := g.value(n.setting, first, second)
		g.stack = append(g.stack, value)
	}
	for _, e := range [...]*edit{first, second} {
		if e != nil && e.node == n && e.args != nil {
			e.args(g.stack[depth:])
		}
	}
	return g.stack[depth:], true
}
