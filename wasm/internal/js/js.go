//go:build js

// Package js is the engines' one way to the browser and to Node. It wraps safejs
// so that calls chain: a JavaScript exception becomes a panic, which Func and Go recover.
package js

import (
	"fmt"
	"os"
	"time"

	"github.com/hack-pad/safejs"

	"github.com/signwright/signwright/internal/wire/jsontree"
)

// LazyGC is the GC percentage for an engine that holds little. The collector
// shares the one thread, and by default would run every few keystrokes.
const LazyGC = 400

// Value is a JavaScript value. Its zero value is undefined.
type Value struct{ v safejs.Value }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Global returns a property of globalThis.
func Global(name string) Value { return Value{safejs.Global()}.Get(name) }

// Self returns globalThis.
func Self() Value { return Value{safejs.Global()} }

// Get returns a property.
func (v Value) Get(name string) Value { return Value{must(v.v.Get(name))} }

// Set sets a property to anything that From takes.
func (v Value) Set(name string, value any) { must(0, v.v.Set(name, From(value).v)) }

// Index returns an element.
func (v Value) Index(i int) Value { return Value{must(v.v.Index(i))} }

// Items returns the elements of anything with a length.
func (v Value) Items() []Value {
	items := make([]Value, must(v.v.Length()))
	for i := range items {
		items[i] = v.Index(i)
	}
	return items
}

// Call calls a method.
func (v Value) Call(method string, args ...any) Value {
	return Value{must(v.v.Call(method, raw(args)...))}
}

// New calls a constructor.
func (v Value) New(args ...any) Value { return Value{must(v.v.New(raw(args)...))} }

// Is reports whether the value is an instance of a global class.
func (v Value) Is(class string) bool {
	constructor := Global(class)
	return constructor.Truthy() && must(v.v.InstanceOf(constructor.v))
}

// Equal is JavaScript's ===.
func (v Value) Equal(other Value) bool { return v.v.Equal(other.v) }

// Truthy reports whether JavaScript takes the value for true.
func (v Value) Truthy() bool { return must(v.v.Truthy()) }

// String returns a string's text, and "" for any other type.
func (v Value) String() string {
	if v.v.Type() != safejs.TypeString {
		return ""
	}
	return must(v.v.String())
}

// Int returns a number's whole part, and 0 for any other type.
func (v Value) Int() int {
	if v.v.Type() != safejs.TypeNumber {
		return 0
	}
	return must(v.v.Int())
}

// CopyTo copies a Uint8Array into Go's memory.
func (v Value) CopyTo(b []byte) int { return must(safejs.CopyBytesToGo(b, v.v)) }

// CopyFrom copies from Go's memory into a Uint8Array.
func (v Value) CopyFrom(b []byte) int { return must(safejs.CopyBytesToJS(v.v, b)) }

// Bytes returns a copy of a Uint8Array.
func (v Value) Bytes() []byte {
	b := make([]byte, v.Get("length").Int())
	v.CopyTo(b)
	return b
}

func raw(args []any) []any {
	converted := make([]any, len(args))
	for i, arg := range args {
		converted[i] = From(arg).v
	}
	return converted
}

// Func returns a function of one argument that JavaScript can call for as long
// as the engine lives. Nothing releases it, so make each one once.
//
// A panic would end the engine; it goes to failed instead.
func Func(f func(arg Value) any, failed func(error) any) Value {
	return Value{must(safejs.FuncOf(func(_ safejs.Value, args []safejs.Value) (result any) {
		defer Recover(func(err error) { result = From(failed(err)).v })
		return From(f(Value{append(args, safejs.Undefined())[0]})).v
	})).Value()}
}

// Starter is a Func whose panic ends the engine. The loader sees that, and says so.
func Starter(start func(Value)) Value {
	return Func(func(arg Value) any { start(arg); return nil }, func(err error) any { panic(err) })
}

// Offer hands the loader names and values in turn, and keeps the engine alive for its calls.
// The loader names a global function for them in the program's first argument.
func Offer(pairs ...any) {
	Self().Call(os.Args[1], jsontree.NewObject(pairs...))
	select {}
}

// Recover, when deferred, hands a panic to failed.
func Recover(failed func(error)) {
	switch cause := recover().(type) {
	case nil:
	case error:
		failed(cause)
	default:
		failed(fmt.Errorf("%v", cause))
	}
}

// Await blocks the goroutine until a promise settles. A callback must not call
// it, for the promise cannot settle until the callback returns.
func Await(promise Value) (value Value, fulfilled bool) {
	done := make(chan struct{})
	settle := func(ok bool) safejs.Func {
		return must(safejs.FuncOf(func(_ safejs.Value, args []safejs.Value) any {
			value, fulfilled = Value{append(args, safejs.Undefined())[0]}, ok
			close(done)
			return nil
		}))
	}
	resolve, reject := settle(true), settle(false)
	defer resolve.Release()
	defer reject.Release()
	promise.Call("then", Value{resolve.Value()}, Value{reject.Value()})
	<-done
	return value, fulfilled
}

// Slice is how long an engine works before it gives the event loop a turn.
const Slice = 25 * time.Millisecond

// Pause blocks the goroutine until the event loop has had a turn. A short sleep would
// not do: Go's scheduler may end it while the callback that began it is still running.
func Pause() { Await(Global("Promise").New(Global("setTimeout"))) }

// NewPause returns a Pause for one goroutine that pauses often. It waits for a
// message, since browsers hold each timer of a series back by 4 ms.
func NewPause() func() {
	channel, turned := Global("MessageChannel").New(), make(chan struct{}, 1)
	channel.Get("port1").Set("onmessage", Func(func(Value) any { turned <- struct{}{}; return nil }, func(error) any { return nil }))
	return func() {
		channel.Get("port2").Call("postMessage", nil)
		<-turned
	}
}

// Normalize puts text in a Unicode normal form, with JavaScript's tables and not a copy of our own.
func Normalize(form, text string) string {
	return Self().Call("Object", text).Call("normalize", form).String()
}
