// Package op declares the operations of which recipes are made. Whatever needs to
// know about an operation asks its declaration.
//
// A value is signing.Parts. Nil is "absent": it is left out of a join, and is false
// as a condition. A list has two parts for each pair: its name, and its value.
package op

import (
	"slices"
	"strings"
)

// Operation is all that is known of one operation.
type Operation struct {
	Name string
	// Doc says what it gives or, for a condition, when it holds.
	Doc   string
	Param Param
	Takes []Type
	// Optional is how many of its last arguments may be left out. The last of a Variadic one may repeat.
	Optional int
	Variadic bool
	// Loops means that each argument after the first is computed once for each pair of the first.
	Loops bool
	// Until, unless nil, reports that an argument settles the result, so that those after it are not computed.
	Until func(Value) bool
	Gives Type
	// Fields are the parts of the request that it reads, as "url body".
	Fields    string
	NeedsHost bool
	// ReadsByName means that it reads only the header, parameter or field that its parameter names.
	ReadsByName bool
	Secrecy     Secrecy
	Cost        Cost
	// Apply is nil for the few that a program computes by itself, such as "if".
	Apply func(*Call) (Value, error)
}

// Reads reports whether the operation reads a part of the request.
func (o *Operation) Reads(field string) bool { return strings.Contains(o.Fields, field) }

// Accepts reports whether the operation takes so many arguments.
func (o *Operation) Accepts(count int) bool {
	return count >= len(o.Takes)-o.Optional && (o.Variadic || count <= len(o.Takes))
}

// Selects reports whether an argument only picks or orders the pairs of a list, and adds nothing to them.
func (o *Operation) Selects(i int) bool { return o.Loops && i > 0 && o.Cost.Growth == Shared }

// Wants returns the type of an argument.
func (o *Operation) Wants(i int) Type {
	if len(o.Takes) == 0 {
		return Any
	}
	return o.Takes[min(i, len(o.Takes)-1)]
}

// Type is the kind of a value.
type Type int

// The types. A time is bytes too, as the request carries it, and any value can stand for a condition.
const (
	Bytes Type = iota
	Condition
	Time
	Pairs
	Any // of an operation that gives what it takes
)

func (t Type) String() string {
	return [...]string{"text", "a condition", "the time", "a list of pairs", "a value"}[t]
}

// Param is the kind of an operation's fixed parameter.
type Param int

// The kinds of parameter.
const (
	NoParam   Param = iota
	ID              // of a value, a step or a let
	AnyText         // which may be empty
	SomeText        // which may not
	Separator       // AnyText that a program holds as a value, as it does the next two
	Hash            // or "{id}"
	Encoding        // or "{id}"
	HeaderName
	Words  // with commas between them
	Length // in bytes
	Number
	Range // "least,most"
	TimePattern
)

// IsSetting reports whether a parameter is a separator, a hash or an encoding. The syntax writes these first.
func (p Param) IsSetting() bool { return p == Separator || p.IsChoice() }

// IsChoice reports whether an input can choose a parameter.
func (p Param) IsChoice() bool { return p == Hash || p == Encoding }

// ChosenBy returns the input that chooses an operation's hash or encoding, as in "{algorithm}".
func ChosenBy(name, param string) (id string, ok bool) {
	return strings.Trim(param, "{}"), strings.HasPrefix(param, "{") && Find(name).Param.IsChoice()
}

// Secrecy says what an operation does to a secret in what it takes or reads.
type Secrecy int

const (
	// Disguises leaves it in a spelling that a redactor would not find.
	Disguises Secrecy = iota
	// Keeps leaves it in a spelling that a redactor knows.
	Keeps
	// KeepsEach is Keeps, part by part.
	KeepsEach
	// Arranges is Keeps, with public parts beside it.
	Arranges
	// Hides leaves nothing to read of a secret that the request carries. What is made of a secret input stays secret.
	Hides
	// Tests tells only whether something holds.
	Tests
	// Ignores reads nothing of the request in which a field could put a secret.
	Ignores
)

// Group is some operations, and their heading in the manual.
type Group struct {
	Title      string
	Operations []*Operation
}

// Groups holds every operation.
var Groups = []Group{
	{"Values", valueOps}, {"The request", requestOps}, {"Text", textOps}, {"Hashes and encodings", cryptoOps}, {"URLs", urlOps},
	{"Lists of pairs", slices.Concat(sourceOps, listOps)}, {"Conditions", conditionOps}, {"HTTP Message Signatures", componentOps},
}

// byLength holds the operations by the length of their names. In WebAssembly, a map is slower.
var byLength = func() (all [16][]*Operation) {
	for _, group := range Groups {
		for _, o := range group.Operations {
			all[len(o.Name)%len(all)] = append(all[len(o.Name)%len(all)], o)
		}
	}
	return all
}()

// Unknown stands for an operation that does not exist.
var Unknown = &Operation{}

// Find returns the operation with a name, or Unknown.
func Find(name string) *Operation {
	for _, o := range byLength[len(name)%len(byLength)] {
		if name != "" && o.Name[0] == name[0] && o.Name == name {
			return o
		}
	}
	return Unknown
}

// The commonest signatures.
var (
	oneText  = []Type{Bytes}
	twoTexts = []Type{Bytes, Bytes}
	oneList  = []Type{Pairs}
)

// valueOps have no code: a program wires them.
var valueOps = []*Operation{
	{Name: "text", Doc: "Fixed text.", Param: AnyText, Secrecy: Keeps, Cost: Cost{Rate: Free}},
	{Name: "value", Doc: "An input, a derived value, `time`, `nonce` or, outside the steps, `signature`.", Param: ID, Secrecy: Keeps},
	{Name: "step", Doc: "An earlier step.", Param: ID, Secrecy: Keeps, Cost: Cost{Rate: Free}},
	{Name: "let", Doc: "The value, under a name.", Param: ID, Takes: []Type{Any}, Gives: Any, Secrecy: KeepsEach, Cost: Cost{Rate: Free}},
	{Name: "if", Doc: "The `then` value if the condition is true. Otherwise the `else` value, or absent.",
		Takes: []Type{Condition, Any, Any}, Optional: 1, Gives: Any, Secrecy: Keeps, Cost: Cost{Rate: Free}},
	{Name: "pair-name", Doc: "The name of the current pair of a list.", Secrecy: Keeps, Cost: Cost{Rate: Free}},
	{Name: "pair-value", Doc: "The value of the current pair of a list.", Secrecy: Keeps, Cost: Cost{Rate: Free}},
}
