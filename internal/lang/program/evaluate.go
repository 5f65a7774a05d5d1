package program

import (
	"errors"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/signing"
)

// evaluator is the state of one candidate: the program under up to two edits.
type evaluator struct {
	op.Memory
	// Mark, unless nil, means that a search computes values for a person, so they keep their labels. It marks their secrets.
	Mark func(op.Value) op.Value

	stamp       int
	passing     []memo // by node: values that last for one candidate
	stack       []op.Value
	call        op.Call
	noteWarning func(signing.Warning)
	applying    *Node
	pair        op.Value // the pair in hand
	looped      int64    // the work in loops, for this candidate
	// refused means that the value in hand lacks a part that could not be paid for.
	refused bool
	// underEdit means that the value in hand is not the right one.
	underEdit bool
	merged    []*Node // whose right values have lost labels
	prices    []int64 // by node: what its own right value cost
	timed     []int   // the headers that hold the time
}

// errNoValue means that an edit does not apply, or that there is no budget left for a value.
var errNoValue = errors.New("no value")

// Begin starts on a new candidate, and forgets the last.
func (r *Run) Begin() {
	r.stamp++
	r.Reset()
	r.refused, r.looped = false, 0
}

// Value returns a node's value under those of two edits that reach it, which may be nil.
// So only what lies above both is computed anew for a pair. It lasts until Begin, at least.
func (r *Run) Value(n *Node, first, second *Edit) (op.Value, error) {
	if n.PerPair {
		return r.compute(n, first, second)
	}
	for {
		if !second.mayReach(n) || second.Places != nil && !second.reaches(n) {
			second = nil
		}
		if !first.mayReach(n) || first.Places != nil && !first.reaches(n) {
			first, second = second, nil
		}
		// Only a person needs the label that a step adds.
		if n.Kind != Slot && n.Kind != Step || r.Mark != nil || second == nil && (first == nil || first.memos != nil) || first.isAt(n) || second.isAt(n) {
			break
		}
		n = n.Args[0]
	}
	m, stamp, scratch := &r.right[n.Index], 1, false
	if first == nil && m.stamp != 0 && !r.refused {
		return m.value, m.err
	}
	if first != nil {
		m = first.memo(n)
	}
	if second != nil || first != nil && (m == nil || m.stamp == 0 && r.Budget.Full()) {
		m, stamp, scratch = &r.passing[n.Index], 2*r.stamp, r.Mark == nil && (r.Scratch || r.applying == nil)
		if second == nil {
			stamp++
		}
	}
	if m.stamp != stamp && !r.refused {
		r.Budget.Spend(NodePrice)
		outerScratch, outerEdit, outer := r.Scratch, r.underEdit, r.applying
		r.Scratch, r.underEdit, r.applying = scratch, first != nil, n
		value, err := r.edited(n, first, second)
		if r.Scratch, r.underEdit, r.applying = outerScratch, outerEdit, outer; r.refused {
			return nil, errNoValue
		} else if r.Budget != nil && n.isLongList(value) {
			return value, err
		}
		*m = memo{value, err, stamp}
	}
	if r.refused {
		return nil, errNoValue
	}
	return m.value, m.err
}

func (r *Run) compute(n *Node, first, second *Edit) (op.Value, error) {
	switch n.Kind {
	case Input:
		return n.read(r)
	case Text:
		if n.literal != nil {
			return n.literal, nil
		}
		return op.Literal(n.Param), nil
	case OfPair:
		if r.pair == nil {
			return nil, signing.ErrRecipe.At("scheme", "There is no pair in hand outside a list.")
		} else if n.Op.Name == "pair-name" {
			return r.pair[:1:1], nil
		}
		return r.pair[1:], nil
	case Choice:
		branch, err := r.Branch(n, first, second)
		if branch == nil {
			return nil, err
		}
		return r.Value(branch, first, second)
	case Slot:
		return r.Value(n.Args[0], first, second)
	case Step:
		value, err := r.Value(n.Args[0], first, second)
		if len(value) == 1 && !r.Scratch { // a value of several parts keeps their own labels
			value = n.seal(op.Value{{Field: n.Step, Label: n.Label, Bytes: value[0].Bytes, Secret: value[0].Secret}})
		}
		return value, err
	}
	depth := len(r.stack)
	args, err := r.Arguments(n, first, second)
	var value op.Value
	if err == nil {
		value, err = r.operate(n, args, first, second)
	}
	r.stack = r.stack[:depth]
	return value, err
}

// seal makes the MAC public.
func (n *Node) seal(value op.Value) op.Value {
	if n.sealed && len(value) == 1 {
		return op.Value{{Field: value[0].Field, Label: value[0].Label, Bytes: value[0].Bytes}}
	}
	return value
}

// Branch returns the node that a Choice chooses, or nil.
func (r *Run) Branch(n *Node, first, second *Edit) (*Node, error) {
	switch condition, err := r.Value(n.Args[0], first, second); {
	case err != nil:
		return nil, err
	case op.True(condition):
		return n.Args[1], nil
	case len(n.Args) > 2:
		return n.Args[2], nil
	}
	return nil, nil
}

// Arguments pushes an operation's arguments on the stack, as edits leave them, and then its setting.
func (r *Run) Arguments(n *Node, first, second *Edit) ([]op.Value, error) {
	depth, args := len(r.stack), n.Args
	if n.Op.Loops {
		args = args[:1]
	}
	for _, arg := range args {
		// Most are right and known, and a call is slow in WebAssembly.
		m := &r.right[arg.Index]
		value, err := m.value, m.err
		if m.stamp == 0 || r.refused || first.mayReach(arg) || second.mayReach(arg) {
			value, err = r.Value(arg, first, second)
		}
		if err != nil {
			return nil, err
		}
		if r.stack = append(r.stack, value); n.Op.Until != nil && n.Op.Until(value) {
			break
		}
	}
	if n.Setting != nil {
		value := r.right[n.Setting.Index].value
		if value == nil || r.refused || first.mayReach(n.Setting) || second.mayReach(n.Setting) {
			value, _ = r.Value(n.Setting, first, second)
		}
		r.stack = append(r.stack, value)
	}
	if first != nil && first.Args != nil && first.isAt(n) {
		first.Args(r.stack[depth:])
	}
	if second != nil && second.Args != nil && second.isAt(n) {
		second.Args(r.stack[depth:])
	}
	return r.stack[depth:], nil
}

func (r *Run) operate(n *Node, args []op.Value, first, second *Edit) (op.Value, error) {
	req := &r.Request
	if n.Sources != nil {
		var err error
		if req, err = r.editedRequest(n, first, second); err != nil {
			return nil, err
		}
	}
	call, o := &r.call, n.Op
	if o.Loops { // which makes calls of its own
		call = new(r.call)
	}
	call.Request, call.Param, call.Args, call.Arity, call.Progress, call.Warn = req, n.Param, args, len(n.Args), r.Progress, nil
	call.Whole = r.Scratch && !n.keepsParts
	if last := len(args) - 1; n.Setting != nil {
		call.Args = args[:last]
		if setting := r.Flat(args[last]); string(setting) != n.Param {
			call.Param = string(setting)
		}
	}
	if o.Loops {
		call.Each = r.loop(n, first, second)
	}
	if second != nil && second.As != nil && second.isAt(n) {
		o = second.As
	} else if first != nil && first.As != nil && first.isAt(n) {
		o = first.As
	}
	if n.PerPair {
		if err := r.countLoop(args); err != nil {
			return nil, err
		}
	}
	if r.Budget != nil {
		return r.applyWithinBudget(n, o, call)
	}
	if r.Warn != nil && (o.Fields != "" || !n.PerPair) {
		call.Warn = r.noteWarning
	}
	value, err := o.Apply(call)
	if err == nil && !n.PerPair && leavesNoKey(call.Args, value) {
		return nil, BlankKey(r.Recipe)
	}
	return value, err
}

// loop returns the function that computes an argument for a pair.
func (r *Run) loop(n *Node, first, second *Edit) func(int, op.Value) (op.Value, error) {
	return func(arg int, pair op.Value) (op.Value, error) {
		outer := r.pair
		r.pair = pair
		value, err := r.Value(n.Args[arg], first, second)
		if r.pair = outer; err == nil {
			err = r.countLoop(nil)
		}
		return value, err
	}
}

// mostLooped bounds the work in loops, which validation cannot know: bytes, with an allowance for each call.
const (
	mostLooped = 8 * signing.MaxBody
	loopCall   = 128
)

func (r *Run) countLoop(args []op.Value) error {
	r.looped += loopCall
	for _, arg := range args {
		r.looped += int64(arg.Len())
	}
	if r.looped > mostLooped {
		return signing.ErrTooLarge.At("scheme", "The recipe does too much work on each parameter, field or header of this request.")
	}
	return nil
}

// editedRequest returns the request as an operation sees it under some edits.
func (r *Run) editedRequest(n *Node, first, second *Edit) (*signing.Request, error) {
	edited := &r.Request
	for _, source := range n.Sources {
		if !first.reaches(source) && !second.reaches(source) {
			continue
		}
		value, err := r.Value(source, first, second)
		if err != nil {
			return nil, err
		}
		if edited == &r.Request {
			edited = new(r.Request)
		}
		switch b := r.Flat(value); source {
		case r.Method:
			edited.Method = string(b)
		case r.URL:
			edited.URL = string(b)
		case r.Body:
			edited.Body = b
		case r.ContentType:
			edited.Headers = edited.Headers.With("Content-Type", string(b))
		default: // the time, which comes before Content-Type among the sources
			if edited.Headers = r.headersWithTime(string(b)); r.refused {
				return nil, errNoValue
			}
		}
	}
	return edited, nil
}

// headersWithTime returns the request's headers with another time wherever one has it.
func (r *Run) headersWithTime(time string) signing.Headers {
	if !r.afford(int64(len(r.Request.Headers)) * op.PartPrice) {
		return nil
	}
	headers := slices.Clone(r.Request.Headers)
	for _, i := range r.timed {
		if r.afford(int64(len(headers[i].Value)) * 2 * op.CopyPrice) {
			headers[i].Value = strings.ReplaceAll(headers[i].Value, r.Values[model.TimeValue], time)
		}
	}
	return headers
}
