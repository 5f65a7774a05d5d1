//go:build js

package worker

import (
	"runtime"
	"runtime/debug"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/wasm/internal/js"
)

// piece is the most that is copied between two reports of progress.
const piece = 2 << 20

// read copies a Uint8Array, or a Blob in pieces, so that it is never in memory twice.
// It writes over the content if that has room, since fresh memory costs more than the copying.
func read(content *[]byte, blob js.Value, progress signing.Progress) error {
	if !blob.Is("Blob") {
		*content = blob.Bytes()
		return nil
	}
	size := blob.Get("size").Int()
	if size > cap(*content) {
		if *content = nil; size > 2*piece {
			debug.SetGCPercent(100) // garbage may no longer be several times what is live
			runtime.GC()            // WebAssembly's memory never shrinks, so use the last one's room again
		}
		*content = make([]byte, size)
	}
	*content = (*content)[:size]
	reader, buffer := readerOf(blob.Call("stream")), js.Global("ArrayBuffer").New(piece)
	for at := 0; at < size; {
		result, ok := js.Await(reader.Call("read", js.Global("Uint8Array").New(buffer)))
		if !ok || result.Get("done").Truthy() {
			return signing.ErrInvalid.At("", "The file cannot be read. If it has changed or moved, choose it again.")
		}
		filled := result.Get("value")
		at, buffer = at+filled.CopyTo((*content)[at:]), filled.Get("buffer")
		if err := progress(at, size); err != nil {
			js.Await(reader.Call("cancel"))
			return err
		}
	}
	return nil
}

// readerOf returns a reader that fills the caller's buffer or, in a browser that has none, one that brings its own.
func readerOf(stream js.Value) (reader js.Value) {
	defer js.Recover(func(error) { reader = stream.Call("getReader") })
	return stream.Call("getReader", jsontree.NewObject("mode", "byob"))
}
