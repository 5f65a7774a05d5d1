package program

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/signing"
)

// Edit is a change at one node that is not PerPair. Its changes apply in the order of the fields.
type Edit struct {
	Node *Node
	// Places, unless nil, are all the nodes of an edit that is made wherever it can be.
	Places []*Node

	Args          func([]op.Value) // its arguments are changed
	As            *op.Operation    // this operation is applied to them
	From          *Node            // the value of this node is used in its place
	Replace       bool             // its value is To, which may be absent
	To            op.Value
	Cut           string                        // it loses this ending
	Apply         func([]byte) []byte           // it is rewritten, or each name and value of a list is; nil means that this cannot be done
	Drop          func(name, value []byte) bool // a list loses these pairs
	Before, After string                        // it gains these

	// Rate returns the rate at which Apply reads a value.
	Rate func(op.Value) *op.Rate

	// These remember values under this edit alone: own that of Node, and memos those of the other nodes that it reaches.
	own    *memo
	memos  []memo
	memoAt []uint32 // by node
}

// makeMemos returns how many bytes they take.
func (e *Edit) makeMemos(nodes []*Node) int {
	e.memoAt = make([]uint32, len(nodes))
	count := uint32(0)
	for i, n := range nodes {
		if e.reaches(n) {
			e.memoAt[i], count = count, count+1
		}
	}
	e.memos = make([]memo, count)
	return 4*len(nodes) + len(e.memos)*memoSize
}

// memo returns where the edit remembers a node that it reaches, or nil.
func (e *Edit) memo(n *Node) *memo {
	switch {
	case n == e.Node && e.own != nil:
		return e.own
	case e.memos != nil:
		return &e.memos[e.memoAt[n.Index]]
	}
	return nil
}

func (e *Edit) isAt(n *Node) bool { return e != nil && (e.Node == n || slices.Contains(e.Places, n)) }

// mayReach is reaches for an edit at one place, and true for one at several. It is small enough to be inlined.
func (e *Edit) mayReach(n *Node) bool { return e != nil && (e.Places != nil || n.DependsOn(e.Node)) }

func (e *Edit) reaches(n *Node) bool {
	if e == nil {
		return false
	}
	for _, place := range e.Places {
		if n.DependsOn(place) {
			return true
		}
	}
	return n.DependsOn(e.Node)
}

// ChangesCall reports whether the edit is made in computing its node, and not to the value that this gives.
func (e *Edit) ChangesCall() bool { return e.Args != nil || e.As != nil }

// Price returns what it costs to rewrite a value.
func (e *Edit) Price(value op.Value) int64 { return op.CallPrice + e.Rate(value).OfValue(value) }

// Remembers reports whether the edit keeps its own node's value from one candidate to the next.
func (e *Edit) Remembers() bool {
	m := e.memo(e.Node)
	return m != nil && m.stamp != 0
}

func (r *Run) edited(n *Node, first, second *Edit) (op.Value, error) {
	last, rest := second, first
	if last == nil {
		last, rest = first, nil
	}
	if last != nil && last.Places != nil || rest != nil && rest.Places != nil {
		return r.editedEverywhere(n, first, second)
	}
	if last == nil || last.Node != n || last.ChangesCall() {
		return r.compute(n, first, second)
	}
	if last.Replace {
		return last.To, nil
	}
	value, err := r.Value(cmp.Or(last.From, n), rest, nil)
	if err != nil {
		return nil, err
	}
	return r.change(last, n, value)
}

// editedEverywhere is edited where an edit has several places, and so may have changed a node's arguments too.
func (r *Run) editedEverywhere(n *Node, first, second *Edit) (value op.Value, err error) {
	switch {
	case first.isAt(n) && first.From != nil:
		value, err = r.Value(first.From, first, second)
	case second.isAt(n) && second.From != nil:
		value, err = r.Value(second.From, first, second)
	default:
		value, err = r.compute(n, first, second)
	}
	for _, e := range [...]*Edit{first, second} {
		if err != nil || !e.isAt(n) {
			continue
		}
		if changed, failure := r.change(e, n, value); failure == nil {
			value = changed
		} else if e.Places == nil {
			return nil, failure
		}
	}
	return value, err
}

// change makes the edit's changes to a node's value.
func (r *Run) change(e *Edit, n *Node, value op.Value) (op.Value, error) {
	if e.Replace {
		return e.To, nil
	}
	if value == nil && e.From != nil {
		return nil, nil
	}
	ok := value != nil && r.afford(int64(len(value))*op.PartPrice)
	if e.Cut != "" && ok {
		value, ok = r.withoutEnd(value, e.Cut)
	}
	if e.Apply != nil && ok {
		value, ok = r.rewrite(e, n, value)
	}
	if e.Drop != nil && ok {
		value, ok = r.drop(e, n, value)
	}
	if e.Before != "" && ok {
		value = append(append(r.Parts(len(value)+1), signing.Part{Bytes: r.Copy(e.Before)}), value...)
	}
	if e.After != "" && ok {
		value = append(append(r.Parts(len(value)+1), value...), signing.Part{Bytes: r.Copy(e.After)})
	}
	if !ok {
		return nil, errNoValue
	}
	r.remember(n, value, len(value)*partSize)
	return value, nil
}

// withoutEnd cuts an ending without copying what comes before it.
func (r *Run) withoutEnd(value op.Value, end string) (op.Value, bool) {
	value = append(r.Parts(len(value)), value...)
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

func (r *Run) rewrite(e *Edit, n *Node, value op.Value) (op.Value, bool) {
	if !r.affordCall(e.Price(value), e.Rate(value)) {
		return nil, false
	}
	if n.List {
		if !r.afford(int64(len(value)) * op.CallPrice / 2) {
			return nil, false
		}
		parts := r.rewriteEach(e, value)
		return r.made(n, parts, true), e.From != nil || !n.Same(parts, value)
	}
	old := r.Flat(value)
	changed := e.Apply(old)
	if changed == nil || e.From == nil && bytes.Equal(changed, old) {
		return nil, false
	}
	if r.Mark != nil { // for a person, keep the labels wherever the parts can be rewritten one by one
		if value = r.Mark(value); len(value) > 1 {
			if parts := r.rewriteEach(e, value); bytes.Equal(parts.Bytes(), changed) {
				return parts, true
			}
		}
	}
	whole := op.Source(value)
	whole.Bytes = changed
	return r.made(n, append(r.Parts(1), whole), true), true
}

func (r *Run) rewriteEach(e *Edit, value op.Value) op.Value {
	parts := append(r.Parts(len(value)), value...)
	for i, part := range parts {
		if b := e.Apply(slices.Clip(part.Bytes)); b != nil {
			parts[i].Bytes = b
		}
	}
	return parts
}

func (r *Run) drop(e *Edit, n *Node, list op.Value) (op.Value, bool) {
	kept := r.Parts(len(list))
	for pair := range slices.Chunk(list, 2) {
		if !e.Drop(pair[0].Bytes, pair[1].Bytes) {
			kept = append(kept, pair...)
		}
	}
	return r.made(n, kept, false), len(kept) < len(list)
}

// Same compares two values of a node without joining their parts, and lists pair by pair.
func (n *Node) Same(a, b op.Value) bool {
	if n.List {
		return slices.EqualFunc(a, b, func(a, b signing.Part) bool { return bytes.Equal(a.Bytes, b.Bytes) })
	}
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
