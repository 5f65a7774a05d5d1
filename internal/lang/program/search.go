package program

import (
	"errors"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/signing"
)

// This file is what a run does beyond computing when it belongs to a search: it pays.

// NodePrice is that of computing a node, apart from its operation.
const NodePrice = 200

const (
	partSize = 64 // bytes in memory, as is the next
	memoSize = 48
)

// Search returns a run of an Editable program that can compute the nodes compiled so far under edits.
func (p *Program) Search(req signing.Request, values map[string]string, budget *Budget) *Run {
	r := p.Start(req, values)
	r.Budget, r.Progress, r.Hashers = budget, budget.Heartbeat, &budget.hashers
	r.passing, r.prices = make([]memo, len(p.Nodes)), make([]int64, len(p.Nodes))
	for i, h := range req.Headers {
		if sent := values[model.TimeValue]; sent != "" && strings.Contains(h.Value, sent) {
			r.timed = append(r.timed, i)
		}
	}
	r.refresh()
	budget.Spent, budget.Kept = budget.Spent+int64(len(p.Nodes))*NodePrice, budget.Kept+2*len(p.Nodes)*memoSize
	return r
}

// Flatten returns a node's value under some edits in one piece, and reports whether it has one.
func (r *Run) Flatten(n *Node, first, second *Edit) ([]byte, bool) {
	value, err := r.Value(n, first, second)
	if err != nil || value == nil || len(value) > 1 && !r.afford(int64(value.Len())*op.CopyPrice) {
		return nil, false
	}
	return r.Flat(value), true
}

// Known returns a node's right value if that has been computed and kept, and what its own operation cost.
func (r *Run) Known(n *Node) (op.Value, int64) { return r.right[n.Index].value, r.prices[n.Index] }

// Avoiding reports, by index, which nodes reach a root by a way that does not lead through another.
func (r *Run) Avoiding(root, avoided *Node) []bool {
	r.Budget.Spent, r.Budget.Kept = r.Budget.Spent+int64(len(r.Nodes))*op.PartPrice, r.Budget.Kept+len(r.Nodes)
	found := make([]bool, len(r.Nodes))
	var visit func(*Node)
	visit = func(n *Node) {
		if n != avoided && !found[n.Index] {
			found[n.Index] = true
			n.eachBelow(visit)
		}
	}
	visit(root)
	return found
}

// Memoize lets an edit remember its values, while there is room.
func (r *Run) Memoize(e *Edit) {
	if e.memos == nil && !r.Budget.Full() {
		r.Budget.Kept += e.makeMemos(r.Nodes)
		r.Budget.Spent += int64(len(r.Nodes)) * memoSize
	}
}

// MemoizeOwn is Memoize for the edit's own node alone. The values above it are then not allocated.
func (r *Run) MemoizeOwn(e *Edit) {
	if e.Places != nil { // that value may be made of those of other places
		r.Memoize(e)
	} else {
		e.own = new(memo)
	}
}

// Explain makes the run compute some edits once more, whatever that costs, with labels kept and secrets marked.
func (r *Run) Explain(mark func(op.Value) op.Value, edits ...*Edit) {
	r.Budget.Limit, r.Mark = 1<<62, mark
	r.Begin()
	for _, n := range r.Nodes {
		if slices.ContainsFunc(r.merged, n.DependsOn) {
			r.right[n.Index] = memo{}
		}
	}
	for _, e := range edits {
		if e != nil {
			e.own = nil
			e.makeMemos(r.Nodes)
		}
	}
}

func (r *Run) applyWithinBudget(n *Node, o *op.Operation, call *op.Call) (op.Value, error) {
	before, rate, price := r.Budget.Spent, o.Cost.Rate, int64(0)
	if rate == nil {
		rate = op.ByItem
	}
	byParts := rate == op.Free || rate == op.ByByte
	for _, arg := range call.Args {
		if byParts {
			price += int64(len(arg)) * op.PartPrice
		} else {
			price += rate.OfValue(arg)
		}
	}
	if o.Fields != "" && o.Reads("url") {
		price += rate.Of([]byte(call.Request.URL))
	}
	if o.Cost.Passes != nil {
		price *= int64(o.Cost.Passes(call.Param))
	}
	if o.Cost.Price != nil {
		price += o.Cost.Price(call)
	}
	if !byParts {
		price += op.CallPrice
	}
	if !r.affordCall(price, rate) {
		return nil, errNoValue
	}
	value, err := o.Apply(call)
	if err != nil && (errors.Is(err, signing.ErrTooLarge) || r.Budget.Err != nil) {
		r.refused = !r.Budget.Refuse()
	}
	if value = r.merge(n, r.made(n, value, o.Cost.Growth != op.Shared)); !r.underEdit {
		r.prices[n.Index] = r.Budget.Spent - before
	}
	return value, err
}

// merge joins the parts of a value that has many. Only a person needs their labels,
// and each candidate above the value would have to go through them all.
func (r *Run) merge(n *Node, value op.Value) op.Value {
	const fewParts, fewJoined = 2, 32
	if len(value) <= fewParts || n.List || n.keepsParts || n.PerPair || r.Mark != nil ||
		n.Joins() && (len(value) <= fewJoined || value.Len() > signing.MaxValue) { // a large body is not worth copying
		return value
	}
	if !r.underEdit {
		r.merged = append(r.merged, n)
	}
	r.Budget.Spend(int64(len(value))*op.PartPrice + int64(value.Len())*op.CopyPrice/2)
	return append(r.Parts(1), signing.Part{Label: value[0].Label, Bytes: r.Flat(value), Secret: value.Secret()})
}

// afford pays for a part of the value in hand.
func (r *Run) afford(price int64) bool {
	r.refused = r.refused || !r.Budget.Afford(price)
	return !r.refused
}

// affordCall pays for a call that takes memory in step with its price. Verifying has
// made the calls that give the right values, so only the others can be too large.
func (r *Run) affordCall(price int64, rate *op.Rate) bool {
	if price > rate.Dearest && r.underEdit && r.Mark == nil {
		r.refused = !r.Budget.Refuse()
	}
	return r.afford(price)
}

// made pays for a new value, whose bytes may be new too.
func (r *Run) made(n *Node, value op.Value, newBytes bool) op.Value {
	size := len(value) * partSize
	if newBytes {
		size += value.Len()
	}
	if n.isLongList(value) { // which the collector has to go through
		r.Budget.Spend(int64(len(value)) * op.CallPrice / 2)
	}
	if r.remember(n, value, size); newBytes || !r.Scratch {
		r.Budget.Spend(int64(size) * op.CopyPrice)
	}
	return value
}

// remember counts the bytes that were allocated for a node's value, if they outlive the candidate.
func (r *Run) remember(n *Node, value op.Value, size int) {
	if !r.Scratch && !n.PerPair && !n.isLongList(value) {
		r.Budget.Kept += size
	}
}

// isLongList reports whether a search computes a value anew each time: a list takes many times the memory of its text.
func (n *Node) isLongList(value op.Value) bool { return n.List && len(value) > 256 }
