package program

import (
	"maps"
	"slices"
	"time"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/signing"
)

// Run evaluates a program for one request. It computes each node once, and only if it is
// needed. Request, Values and Ahead may change between two calls of Eval: the nodes that
// depend on what has changed are then computed again.
type Run struct {
	*Program
	Request  signing.Request
	Values   map[string]string
	Ahead    time.Duration
	Progress signing.Progress
	// Warn, unless nil, is told what operations forgive.
	Warn func(signing.Warning)
	// Budget is set in a search, which pays for all that it computes.
	Budget *Budget

	right    []memo // by node
	seen     snapshot
	warnings []warning
	context  op.Context
	evaluator
}

// memo is a node's value under some edits.
type memo struct {
	value op.Value
	err   error
	stamp int // 0 until it is computed
}

// snapshot is what the right values were computed from.
type snapshot struct {
	request signing.Request
	values  []string // in the order of the program's ids
	ahead   time.Duration
}

// warning stands for as long as the inputs of its node stay as they are.
type warning struct {
	signing.Warning
	inputs inputSet
}

// Start returns a run of the program.
func (p *Program) Start(req signing.Request, values map[string]string) *Run {
	r := &Run{Program: p, Request: req, Values: values, context: op.Context{SignsBody: p.signsBody}}
	r.call.Memory, r.call.Context, r.noteWarning = &r.Memory, &r.context, r.warn
	if clock := p.Recipe.Clock; clock != nil {
		r.context.TimeFormat = string(clock.Format)
	}
	return r
}

// Fork returns a run with other values. It shares what those do not change, and repeats the warnings about that.
func (r *Run) Fork(values map[string]string, warn func(signing.Warning)) *Run {
	fork := r.Start(r.Request, maps.Clone(values))
	fork.Ahead, fork.Progress, fork.Digester, fork.Warn = r.Ahead, r.Progress, r.Digester, warn
	fork.right, fork.warnings, fork.seen = slices.Clone(r.right), slices.Clone(r.warnings), r.seen
	fork.seen.values = slices.Clone(r.seen.values)
	fork.refresh()
	for _, w := range fork.warnings {
		warn(w.Warning)
	}
	return fork
}

// Eval returns the value of an expression.
func (r *Run) Eval(x *model.Expr) (op.Value, error) { return r.EvalNode(r.Compile(x)) }

// EvalNode returns the right value of a node.
func (r *Run) EvalNode(n *Node) (op.Value, error) {
	r.refresh()
	r.Begin()
	return r.Value(n, nil, nil)
}

// Computed returns a step's value under the labels of what it is made from, if anything has needed it.
func (r *Run) Computed(id string) (value op.Value, computed bool) {
	n := r.steps[id]
	if n == nil || n.Index >= len(r.right) || r.right[n.Index].stamp == 0 {
		return nil, false
	}
	return n.seal(r.right[n.Args[0].Index].value), true
}

// Needed reports, by index, which nodes go into a node's value under some edits: not conditions, nor what those pass over.
func (r *Run) Needed(root *Node, first, second *Edit) []bool {
	needed := make([]bool, len(r.Nodes))
	var visit func(*Node)
	visit = func(n *Node) {
		if n == nil || needed[n.Index] {
			return
		}
		needed[n.Index] = true
		for _, e := range [...]*Edit{second, first} {
			if e != nil && e.Node == n && (e.Replace || e.From != nil) {
				visit(e.From)
				return
			}
		}
		if n.Kind != Choice || n.PerPair {
			n.eachBelow(visit)
		} else if branch, _ := r.Branch(n, first, second); branch != nil {
			visit(branch)
		}
	}
	visit(root)
	return needed
}

// refresh forgets the values that rest on an input which has changed.
func (r *Run) refresh() {
	old, now := r.seen.request, r.Request
	var changed inputSet
	for i, differs := range [...]bool{
		old.Method != now.Method, old.URL != now.URL, !isSame(old.Headers, now.Headers), !isSame(old.Body, now.Body), r.seen.ahead != r.Ahead,
	} {
		if differs {
			changed |= 1 << i
		}
	}
	for i, id := range r.valueIDs {
		if value := r.Values[id]; i == len(r.seen.values) {
			r.seen.values = append(r.seen.values, value)
		} else if r.seen.values[i] != value {
			r.seen.values[i], changed = value, changed|valueBit(i)
		}
	}
	r.seen.request, r.seen.ahead, r.context.Ahead = now, r.Ahead, r.Ahead
	if changed != 0 {
		for i := range r.right {
			if r.Nodes[i].inputs&changed != 0 {
				r.right[i] = memo{}
			}
		}
		r.warnings = slices.DeleteFunc(r.warnings, func(w warning) bool { return w.inputs&changed != 0 })
	}
	if len(r.Nodes) > len(r.right) {
		r.right = slices.Grow(r.right, len(r.Nodes)-len(r.right))[:len(r.Nodes)]
	}
}

// isSame reports whether two slices are one. A request's headers and body are replaced, never changed in place.
func isSame[T any](a, b []T) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

// warn passes on a warning of the operation in hand.
func (r *Run) warn(w signing.Warning) {
	if noted := (warning{w, r.applying.inputs}); !slices.Contains(r.warnings, noted) {
		r.warnings = append(r.warnings, noted)
		r.Warn(w)
	}
}
