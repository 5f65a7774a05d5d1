// Package program compiles a recipe into a graph of nodes, and evaluates it. Signing
// and verifying run the program as it is. A search runs it under edits, which share
// the values of the nodes that they do not reach.
package program

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/signing"
)

// Kind says how a node comes by its value.
type Kind uint8

// The kinds of node.
const (
	Operation Kind = iota // by applying Op to its arguments
	Input                 // from the request or the values
	Text                  // from the recipe's text
	Step                  // from its argument, under the step's name
	Slot                  // from its argument: one use of a value, which can go wrong apart from its other uses
	Choice                // from the argument that its first one chooses
	OfPair                // from the pair in hand
)

// Node is one value in a computation.
type Node struct {
	Op    *op.Operation // as the recipe names it
	Param string
	Args  []*Node
	// Setting is the separator, hash or encoding as a value, where an input chooses it or it can be edited.
	Setting *Node
	// Sources are the inputs that an operation reads through the request.
	Sources []*Node
	// Step is the id of the step that the node is or, for a slot, refers to. Label is that of the step or the input.
	Step, Label string
	Index       int // each node comes after those that it depends on
	Kind        Kind
	// List means that its value is a list of pairs, and PerPair that it has a value for each pair of one.
	List, PerPair bool

	joins      bool
	keepsParts bool                         // an operation above works on each part by itself
	sealed     bool                         // it is the step "mac", which gives no secret away
	read       func(*Run) (op.Value, error) // of an input
	literal    op.Value                     // of a text that all runs share
	inputs     inputSet                     // that it depends on
	below      []uint64                     // a bit for each node that it depends on, and for itself
}

// DependsOn reports whether a node's value is made from another's, or is that one. It serves a search alone.
func (n *Node) DependsOn(other *Node) bool {
	return other != nil && other.Index>>6 < len(n.below) && n.below[other.Index>>6]>>(other.Index&63)&1 != 0
}

// inputSet has a bit for each thing that can change between two evaluations.
type inputSet uint64

const (
	readsMethod inputSet = 1 << iota
	readsURL
	readsHeaders
	readsBody
	readsClock
	firstValue
)

// Program is a recipe's nodes. Each expression is compiled when it is first needed, so a
// call pays only for what it computes. A Program is not safe for concurrent use until CompileAll.
type Program struct {
	Recipe *model.Recipe
	Nodes  []*Node
	// The parts of the request that a mistake can change.
	Method, URL, Body, ContentType *Node

	compiled      map[*model.Expr]*Node
	steps, values map[string]*Node
	valueIDs      []string // by their bits
	editable      bool
}

// New returns the program of a recipe that has nothing of version 1 left in it.
func New(r *model.Recipe) *Program { return newProgram(r, false) }

// Editable is New for a search. It has the further nodes at which edits are made: slots, settings and sources.
func Editable(r *model.Recipe) *Program { return newProgram(r, true) }

func newProgram(r *model.Recipe, editable bool) *Program {
	p := &Program{Recipe: r, Nodes: make([]*Node, 0, 32), compiled: make(map[*model.Expr]*Node, 8*len(r.Steps)), steps: map[string]*Node{}, values: map[string]*Node{}, editable: editable}
	p.Method = p.input("method", "Method", false, readsMethod, func(r *Run) []byte { return []byte(r.Request.Method) })
	p.URL = p.input("url", "URL", false, readsURL, func(r *Run) []byte { return []byte(r.Request.URL) })
	p.Body = p.input("body", "Body", false, readsBody, func(r *Run) []byte { return r.Request.Body })
	p.ContentType = p.input("headers", "Content-Type", false, readsHeaders, func(r *Run) []byte { return []byte(r.Request.Headers.Get("Content-Type")) })
	return p
}

func (p *Program) add(n *Node) *Node {
	n.eachBelow(func(other *Node) { n.inputs |= other.inputs })
	for i, arg := range n.Args {
		n.PerPair = n.PerPair || arg.PerPair && (i == 0 || !n.Op.Loops)
	}
	n.Index, p.Nodes = len(p.Nodes), append(p.Nodes, n)
	if p.editable {
		n.link()
	}
	return n
}

func (n *Node) eachBelow(visit func(*Node)) {
	for _, arg := range n.Args {
		visit(arg)
	}
	for _, source := range n.Sources {
		visit(source)
	}
	if n.Setting != nil {
		visit(n.Setting)
	}
}

// link works out what a node depends on.
func (n *Node) link() {
	n.below = make([]uint64, n.Index>>6+1)
	n.below[n.Index>>6] = 1 << (n.Index & 63)
	n.eachBelow(func(other *Node) {
		for i, bits := range other.below {
			n.below[i] |= bits
		}
	})
}

func (p *Program) input(field, label string, secret bool, inputs inputSet, read func(*Run) []byte) *Node {
	return p.add(&Node{Kind: Input, Op: op.Unknown, Label: label, inputs: inputs, read: func(r *Run) (op.Value, error) {
		return op.Value{{Field: field, Label: label, Bytes: read(r), Secret: secret}}, nil
	}})
}

var textOp = op.Find("text")

func (p *Program) text(text string) *Node { return p.add(&Node{Kind: Text, Op: textOp, Param: text}) }

// broken stands for what a recipe that is not valid lacks.
func (p *Program) broken(format string, args ...any) *Node {
	return p.add(&Node{Kind: Input, Op: op.Unknown, read: func(*Run) (op.Value, error) { return nil, signing.ErrRecipe.At("scheme", format, args...) }})
}

// ValueNode returns the node of an input, a derived value, the time, the nonce or the signature.
func (p *Program) ValueNode(id string) *Node {
	if p.values[id] == nil {
		p.values[id] = p.input(id, p.Recipe.Label(id), p.Recipe.IsSecret(id), p.bitOf(id), func(r *Run) []byte { return []byte(r.Values[id]) })
		p.values[id].Op, p.values[id].Param = op.Find("value"), id
	}
	return p.values[id]
}

func (p *Program) bitOf(id string) inputSet {
	if !slices.Contains(p.valueIDs, id) {
		p.valueIDs = append(p.valueIDs, id)
	}
	return valueBit(slices.Index(p.valueIDs, id))
}

// valueBit lets values share a bit where they are very many.
func valueBit(i int) inputSet { return firstValue << (i % 56) }

// UsedValue returns the node of a value if what has been compiled uses it, or nil.
func (p *Program) UsedValue(id string) *Node { return p.values[id] }

// UsedStep is the same for a step.
func (p *Program) UsedStep(id string) *Node { return p.steps[id] }

// StepNode returns the node of a step. It is one node however often it is used, as a mistake in it reaches every use.
func (p *Program) StepNode(id string) *Node {
	if n, started := p.steps[id]; n != nil {
		return n
	} else if started {
		return p.broken("The step %q refers to itself.", id)
	}
	step, ok := p.Recipe.Step(id)
	if !ok {
		return p.broken("There is no step %q.", id)
	}
	p.steps[id] = nil
	p.steps[id] = p.add(&Node{Kind: Step, Op: op.Find("step"), Args: []*Node{p.Compile(step.Value)}, Step: id, Label: step.Label,
		// Only the last MAC hides its key. A key derived by HMAC is as secret as the first.
		sealed: id == model.MACStep && p.Recipe.Seal() != model.Credentials})
	return p.steps[id]
}

// SlotNode returns a new use of a node.
func (p *Program) SlotNode(n *Node) *Node {
	return p.add(&Node{Kind: Slot, Op: op.Unknown, Args: []*Node{n}, Step: n.Step, Label: n.Label})
}

// CompileAll compiles all that signing and verifying can ask for. Runs then only read the program, and so can share it.
func (p *Program) CompileAll() {
	p.Compile(nil)
	p.Compile(Signature)
	for _, step := range p.Recipe.Steps {
		p.StepNode(step.ID)
	}
	shown := len(p.Nodes)
	for x := range p.Recipe.Exprs {
		model.Contains(*x, func(x *model.Expr) bool { return p.Compile(x) == nil })
	}
	// A caller gets the bytes of the steps, and may wipe them. All other fixed text can serve every run.
	for _, n := range p.Nodes[shown:] {
		if n.Kind == Text {
			n.literal = op.Literal(n.Param)
		}
	}
}

// Signature is the last step.
var Signature = model.Ref(model.SignatureStep)

// Compile returns the node of an expression.
func (p *Program) Compile(x *model.Expr) *Node {
	n := p.compiled[x]
	if n == nil {
		n = p.compile(x)
		p.compiled[x] = n
	}
	return n
}

func (p *Program) compile(x *model.Expr) *Node {
	if x == nil {
		return p.broken("A value is missing from the recipe.")
	}
	o := op.Find(x.Op)
	switch {
	case o == op.Unknown || !o.Accepts(len(x.Args)) && !o.Variadic:
		return p.broken("There is no operation %q with %d arguments.", x.Op, len(x.Args))
	case x.Op == "text":
		return p.text(x.Param)
	case x.Op == "value":
		return p.ValueNode(x.Param)
	case x.Op == "step":
		return p.StepNode(x.Param)
	case x.Op == "body":
		return p.Body
	case x.Op == "let":
		return p.Compile(x.Args[0])
	case x.Op == "header" && strings.EqualFold(x.Param, "Content-Type"):
		return p.ContentType
	}
	n := &Node{Op: o, Param: x.Param, List: o.Gives == op.Pairs}
	switch x.Op {
	case "if":
		n.Kind = Choice
	case "pair-name", "pair-value":
		n.Kind, n.PerPair = OfPair, true
	case "join":
		n.joins = true
	case "lines":
		n.joins, n.Param = true, "\n"
	}
	p.addArguments(n, x.Args)
	for i, arg := range n.Args {
		if wants := o.Wants(i); wants != op.Condition && wants != op.Any && arg.List != (wants == op.Pairs) {
			return p.broken("The operation %q takes %s.", x.Op, wants)
		}
	}
	p.addSetting(n)
	p.addSources(n)
	return p.add(n)
}

func (p *Program) addArguments(n *Node, args []*model.Expr) {
	n.Args = make([]*Node, len(args))
	for i, x := range args {
		arg := p.Compile(x)
		if p.editable && n.joins && !arg.PerPair && !arg.List {
			arg = p.SlotNode(arg)
		}
		if n.Args[i] = arg; p.editable && n.Op.Secrecy == op.KeepsEach {
			arg.keepParts()
		}
	}
	if n.Kind == Choice {
		if n.List = n.Args[1].List; slices.ContainsFunc(n.Args[1:], func(branch *Node) bool { return branch.List != n.List }) {
			n.Args[0] = p.broken("One value of an if is a list, and the other is not.")
		}
	}
}

// Joins reports whether a node sets its arguments in a row, with a separator.
func (n *Node) Joins() bool { return n.joins }

func (n *Node) keepParts() {
	if !n.keepsParts {
		n.keepsParts = true
		n.eachBelow((*Node).keepParts)
	}
}

func (p *Program) addSetting(n *Node) {
	if id, chosen := model.Blank(n.Param); chosen && n.Op.Param.IsChoice() {
		n.Setting = p.input("", "", false, p.bitOf(id), func(r *Run) []byte { return []byte(r.Values[id]) })
	} else if p.editable && (n.Op.Param.IsSetting() || n.joins) {
		n.Setting = p.text(n.Param)
	}
}

// addSources lets an operation see the request as the edits leave it.
func (p *Program) addSources(n *Node) {
	if n.Op.Fields == "" {
		return
	}
	reads := func(source *Node) {
		if n.inputs |= source.inputs; p.editable {
			n.Sources = append(n.Sources, source)
		}
	}
	for i, source := range [...]*Node{p.Method, p.URL, p.Body} {
		if n.Op.Reads([...]string{"method", "url", "body"}[i]) {
			reads(source)
		}
	}
	// Content-Type says how a body is read.
	if n.Op.Reads("headers") || n.Op.Reads("body") {
		n.inputs |= readsHeaders
	}
	if n.Op.Reads("headers") && n.Op.Param != op.HeaderName {
		if p.editable && p.Recipe.Clock != nil {
			reads(p.ValueNode(model.TimeValue))
		}
		reads(p.ContentType)
	}
	if n.Op.Reads("clock") {
		n.inputs |= readsClock
	}
}

// signsBody reports whether the whole body goes into a step, and not only into its conditions.
func (p *Program) signsBody() bool {
	var takes func(*model.Expr) bool
	takes = func(x *model.Expr) bool {
		if x == nil || x.Op == "json" || x.Op == "length" || x.Op == "slice" {
			return false
		}
		if x.Op == "if" && len(x.Args) > 0 {
			return slices.ContainsFunc(x.Args[1:], takes)
		}
		return x.Op == "body" || slices.ContainsFunc(x.Args, takes)
	}
	return slices.ContainsFunc(p.Recipe.Steps, func(step model.Step) bool { return takes(step.Value) })
}
