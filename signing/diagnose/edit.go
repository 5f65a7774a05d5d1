package diagnose

import (
	"bytes"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/internal/wire/rewrite"
	"github.com/signwright/signwright/signing"
)

// change is what a mistake does to a node.
type change = program.Edit

// edit is one mistake at one node, or at several if it is made wherever it can be.
type edit struct {
	program.Edit
	id string
	// words fill the blanks of the mistake's sentences. ownWords replaces the catalogue's.
	words    []string
	ownWords *Mistake
	// quotesRequest means that its first word is from the request, and so could hold a secret.
	quotesRequest bool
	shift         time.Duration // by which a time was moved

	// stage orders edits of one node. Two of stage 0 are tried in both orders, and
	// two of another stage exclude each other.
	stage int
	// losesSecret means that the signature no longer depends on the secret.
	losesSecret bool
	// stillSigned, for an edit that discards its node's value, has the nodes that reach the signature by another way.
	stillSigned []bool // by index

	// rank orders the edits of a request that is too large to try them all.
	rank int64
	// idle means that alone it gives its node no new value, and redundant that it gives no new signature.
	idle, redundant bool
	tried           bool // alone, and in full
}

func (e *edit) change() *change {
	if e == nil {
		return nil
	}
	return &e.Edit
}

func newEdit(n *node, id string, c change, words ...string) *edit {
	c.Node, c.Rate = n, rewriteRate(id)
	return &edit{Edit: c, id: id, words: words}
}

// rewriteRate returns the rate of a mistake's rewrite, by the kind of text that it takes apart.
func rewriteRate(id string) func(op.Value) *op.Rate {
	switch {
	case rewrite.Parses(id):
		return jsonRate
	case strings.HasPrefix(id, "charset."), strings.HasPrefix(id, "key."):
		return func(op.Value) *op.Rate { return op.ByCharacter }
	case strings.HasPrefix(id, "url."), strings.HasPrefix(id, "body.form-"), strings.HasPrefix(id, "encoding.percent-"):
		return func(op.Value) *op.Rate { return op.ByItem }
	}
	return func(op.Value) *op.Rate { return op.ByText }
}

func jsonRate(value op.Value) *op.Rate {
	if len(value) == 1 && !rewrite.MayBeJSON(value[0].Bytes) {
		return op.Free
	}
	return op.ByJSON
}

// edits collects the mistakes that can be made in a graph, the commonest first.
type edits struct {
	*graph
	list []*edit
}

// at returns the edit that makes a change at a node, and lists it if the signature depends on that node.
func (l *edits) at(n *node, id string, c change, words ...string) *edit {
	return l.add(newEdit(n, id, c, words...))
}

func (l *edits) add(e *edit) *edit {
	if l.root.DependsOn(e.Node) {
		l.list = append(l.list, e)
		l.work.Spent, l.work.Kept = l.work.Spent+editPrice, l.work.Kept+editSize
	}
	return e
}

// everywhere is at for a change that is made in several places at once. It lists none for one place.
func (l *edits) everywhere(places []*node, id string, c change, words ...string) *edit {
	if c.Places = places; len(places) > 1 {
		return l.at(places[0], id, c, words...)
	}
	return newEdit(nil, id, c)
}

// to is the change that gives a node other text.
func (g *graph) to(n *node, text string) change {
	part := signing.Part{Field: n.Step, Label: g.label(n), Bytes: []byte(text)}
	if n.Kind == program.Input {
		part.Field = op.Source(g.rightValue(n)).Field
	}
	return change{Replace: true, To: signing.Parts{part}}
}

// rewritten is the change that passes a node's text through a function.
func rewritten(f func(string) string) change {
	return change{Apply: func(b []byte) []byte { return []byte(f(string(b))) }}
}

func replaced(old, with string) change {
	return change{Apply: func(b []byte) []byte {
		if !bytes.Contains(b, []byte(old)) {
			return nil
		}
		return bytes.ReplaceAll(b, []byte(old), []byte(with))
	}}
}

// skipped is the change that leaves out a node's operation.
func skipped(n *node) change { return change{From: n.Args[0]} }

// swapped is the change that makes two arguments change places.
func swapped(i, j int) change {
	return change{Args: func(args []signing.Parts) { args[i], args[j] = args[j], args[i] }}
}

// follows reports whether e can be made on top of first, which is not at a later node.
func (e *edit) follows(first *edit) bool {
	switch {
	case first.idle:
		return false
	case e.Places != nil || first.Places != nil || !e.Node.DependsOn(first.Node):
		return !e.redundant && !first.redundant
	case e.stillSigned != nil && e.stillSigned[first.Node.Index]:
		return true
	case e.Replace:
		return false
	case e.From != nil:
		return e.From.DependsOn(first.Node)
	case e.Node != first.Node:
		return true
	case e.ChangesCall():
		return first.ChangesCall() && (e.As == nil || first.As == nil)
	}
	return first.stage < e.stage || e.stage == 0
}

// variants lists the rewrites of a node, which bring their own sentences.
func (l *edits) variants(n *node, variants []rewrite.Variant) {
	for _, v := range variants {
		m := &Mistake{v.ID, v.Explanation, v.Fix}
		if n != nil && strings.HasPrefix(v.ID, "charset.") {
			m.Explanation += " That happened to " + l.name(n) + "."
		}
		l.at(n, v.ID, change{Apply: v.Apply}).ownWords = m
	}
}
