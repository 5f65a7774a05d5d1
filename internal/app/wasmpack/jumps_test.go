package wasmpack

import (
	"bytes"
	"slices"
	"testing"
)

func TestOnlyJumpsForwardAreShortened(t *testing.T) {
	const void, nop = 0x40, 0x01
	jump := func(place, label byte) []byte { return []byte{i32Const, place, localSet, 0, br, label} }
	// The function has three places, of which the second is number 2 as well as number 1.
	module := func(fromFirst, fromSecond []byte) []byte {
		code := slices.Concat([]byte{0, loop, void, block, void, block, void, block, void, localGet, 0, brTable, 3, 0, 1, 1, 2, end},
			fromFirst, []byte{end}, fromSecond, []byte{end, nop, end, end})
		return appendSection([]byte("\x00asm\x01\x00\x00\x00"), codeSection, append([]byte{1, byte(len(code))}, code...))
	}
	backward := slices.Concat(jump(0, 1), jump(2, 1))
	long := module(slices.Concat([]byte{i32Const, 1, ifThen, void}, jump(3, 3), []byte{end}, jump(2, 2)), slices.Concat(backward, jump(3, 1)))
	want := module([]byte{i32Const, 1, brIf, 1, br, 0}, slices.Concat(backward, []byte{br, 0}))
	if got, err := ShortenJumps(long); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got % x and %v, want % x", got, err, want)
	}
}
