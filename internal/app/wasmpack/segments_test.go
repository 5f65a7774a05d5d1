package wasmpack

import (
	"bytes"
	"testing"
)

func TestMergeSegments(t *testing.T) {
	const header, memory = "\x00asm\x01\x00\x00\x00", "\x05\x03\x01\x00\x01"
	module := header + memory + "\x0b\x0e\x02" + "\x00\x41\x02\x0b\x02ab" + "\x00\x41\x06\x0b\x01c"
	want := header + memory + "\x0b\x0d\x01" + "\x00\x41\x00\x0b\x07\x00\x00ab\x00\x00c"
	if got, err := MergeSegments([]byte(module)); err != nil || !bytes.Equal(got, []byte(want)) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if _, err := MergeSegments([]byte(module[:len(module)-1])); err == nil {
		t.Error("a module that is cut short gave no error")
	}
}
