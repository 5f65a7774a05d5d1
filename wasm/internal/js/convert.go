//go:build js

package js

import (
	"strconv"

	"github.com/hack-pad/safejs"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
)

// From converts a value of package data, or a Go number, to JavaScript. A Value stays as it is.
func From(value any) Value {
	switch value := value.(type) {
	case Value:
		return value
	case []byte:
		return From(jsontree.Bytes{value})
	case jsontree.Bytes:
		return byteArray(value)
	case jsontree.Number:
		return Self().Call("Number", string(value))
	case []any:
		list := Global("Array").New()
		for _, item := range value {
			list.Call("push", item)
		}
		return list
	case jsontree.Object:
		object := Global("Object").New()
		for _, member := range value {
			object.Set(member.Name, member.Value)
		}
		return object
	}
	return Value{must(safejs.ValueOf(value))}
}

func byteArray(pieces jsontree.Bytes) Value {
	size := 0
	for _, piece := range pieces {
		size += len(piece)
	}
	array, at := Global("Uint8Array").New(size), 0
	for _, piece := range pieces {
		rest := array
		if at > 0 {
			rest = array.Call("subarray", at)
		}
		at += rest.CopyFrom(piece)
	}
	return array
}

// The bounds on what Data reads. They also end a value that contains itself.
const (
	maxDepth  = 100
	maxValues = 200_000
)

// Data converts a value to those of package data. What has no place there, such
// as a Blob, stays a Value. It panics with a *signing.Error past a limit.
func (v Value) Data() any {
	r := reader{reflect: Global("Reflect"), tagOf: Global("Object").Get("prototype").Get("toString")}
	return r.read(v, "", 0)
}

type reader struct {
	reflect, tagOf Value
	values         int
}

func (r *reader) read(v Value, name string, depth int) any {
	if r.values++; depth > maxDepth || r.values > maxValues {
		panic(signing.ErrTooLarge.At(name, "The argument is nested too deeply, or has too many parts."))
	}
	switch v.v.Type() {
	case safejs.TypeUndefined, safejs.TypeNull:
		return nil
	case safejs.TypeBoolean:
		return v.Truthy()
	case safejs.TypeNumber:
		return jsontree.Number(strconv.FormatFloat(must(v.v.Float()), 'f', -1, 64))
	case safejs.TypeString:
		refuseOver(Self().Call("Object", v).Get("length").Int(), name)
		return v.String()
	case safejs.TypeObject:
		return r.object(v, name, depth)
	default:
		return v
	}
}

// object goes by tags, not by instanceof, which fails for values from another frame.
func (r *reader) object(v Value, name string, depth int) any {
	switch r.tagOf.Call("call", v).String() {
	case "[object ArrayBuffer]":
		return r.object(Global("Uint8Array").New(v), name, depth)
	case "[object Uint8Array]":
		size := v.Get("byteLength").Int()
		refuseOver(size, name)
		b := make([]byte, size)
		Global("Uint8Array").New(v.Get("buffer"), v.Get("byteOffset"), size).CopyTo(b)
		return b
	case "[object Date]":
		return v.Call("toISOString").String()
	case "[object Headers]", "[object Map]":
		return r.object(Global("Array").Call("from", v), name, depth)
	case "[object Array]":
		list := []any{}
		for i := range v.Get("length").Int() {
			list = append(list, r.read(r.reflect.Call("get", v, i), name, depth+1))
		}
		return list
	case "[object Object]":
		object := jsontree.Object{}
		// Reflect.get is a call, so a getter that throws is caught. A plain Get would end the engine.
		for _, key := range Global("Object").Call("keys", v).Items() {
			object = append(object, jsontree.Member{Name: key.String(), Value: r.read(r.reflect.Call("get", v, key), key.String(), depth+1)})
		}
		return object
	}
	return v
}

func refuseOver(size int, name string) {
	if size > signing.MaxBody {
		panic(signing.ErrTooLarge.At(name, "That is larger than the limit of %d MiB.", signing.MaxBody>>20))
	}
}
