//go:build js

package worker

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/wasm/internal/js"
)

const hashing = "Hashing the body…"

// digest hands a large message to the browser, which has the processor's own instructions for it.
// Go does what the browser lacks or refuses: MD5, an empty key, and all on a page that is not secure.
func (w *worker) digest(d op.Digest) ([]byte, error) {
	subtle := js.Global("crypto").Get("subtle")
	bits, isSHA := strings.CutPrefix(d.Hash, "sha")
	if !isSHA || !subtle.Truthy() {
		return d.Compute()
	}
	method, args := "digest", []any{"SHA-" + bits}
	if d.Key != nil {
		const extractable = false
		key, ok := js.Await(subtle.Call("importKey", "raw", d.Key, jsontree.NewObject("name", "HMAC", "hash", args[0]), extractable, []any{"sign"}))
		if !ok {
			return d.Compute()
		}
		method, args = "sign", []any{"HMAC", key}
	}
	message, err := w.stage(d.Message)
	if err != nil {
		return nil, err
	}
	sum, ok := js.Await(subtle.Call(method, append(args, message)...))
	if !ok {
		return d.Compute()
	}
	return js.Global("Uint8Array").New(sum).Bytes(), nil
}

// stage joins a message in JavaScript's memory. It keeps the array, since a fresh one takes seven times as long to fill.
func (w *worker) stage(message signing.Parts) (js.Value, error) {
	at, size, progress := 0, message.Len(), w.progress(hashing)
	if !w.staged.Truthy() || w.staged.Get("length").Int() < size {
		w.staged = js.Global("Uint8Array").New(size + piece) // with room for what is typed beside the body
	}
	for _, part := range message {
		for bytes := range slices.Chunk(part.Bytes, piece) {
			at += w.staged.Call("subarray", at).CopyFrom(bytes)
			if err := progress(at, 2*size); err != nil { // the browser's half tells of no progress
				return js.Value{}, err
			}
		}
	}
	return w.staged.Call("subarray", 0, size), nil
}
