package wasmpack

import (
	"encoding/binary"
	"slices"
)

// ShortenJumps rewrites a module so that its forward jumps go straight to their places.
//
// A function of Go's is a loop around a table of its places, each the end of a block. To jump, it
// sets its first local to a place and goes round the loop. That is as slow as a call, and a place
// that lies ahead needs none of it: its block is still open, so a branch gets there.
func ShortenJumps(module []byte) ([]byte, error) {
	short := slices.Clone(module[:min(len(module), headerSize)])
	err := eachSection(module, func(id int, section []byte) error {
		r := reader{rest: section}
		if id == codeSection {
			count := r.number()
			section = binary.AppendUvarint(nil, uint64(count))
			for i := 0; i < count && r.err == nil; i++ {
				function := reader{rest: r.bytes(r.number())}
				code := shortenJumps(&function)
				if section = append(binary.AppendUvarint(section, uint64(len(code))), code...); function.err != nil {
					return function.err
				}
			}
		}
		short = appendSection(short, id, section)
		return r.err
	})
	return short, err
}

// A block's level is the number of those that are open within it, itself included.
func shortenJumps(r *reader) []byte {
	const noResult = 0x40
	whole := r.rest
	for range 2 * r.number() { // the locals
		r.spelt()
	}
	code := slices.Clone(whole[:len(whole)-len(r.rest)])
	var places []int                   // the level of each place's block
	level, loopLevel, ahead := 0, 0, 0 // the blocks of the table are open up to the level ahead

	// forward reads a jump, and returns the level of its place if that lies ahead.
	forward := func(r *reader, level int) (to int, ok bool) {
		if !r.take(i32Const) {
			return 0, false
		}
		place := r.number()
		if places == nil || !r.take(localSet, 0, br) || level-r.number() != loopLevel {
			return 0, false
		}
		to = places[min(place, len(places)-1)]
		return to, to <= ahead
	}
	for len(r.rest) > 0 {
		jump, conditional := *r, *r
		if to, ok := forward(&jump, level); ok {
			*r, code = jump, binary.AppendUvarint(append(code, br), uint64(level-to))
			continue
		}
		if conditional.take(ifThen, noResult) {
			if to, ok := forward(&conditional, level+1); ok && conditional.take(end) {
				*r, code = conditional, binary.AppendUvarint(append(code, brIf), uint64(level-to))
				continue
			}
		}
		from := r.rest
		if places == nil && level == ahead && r.take(localGet, 0, brTable) {
			for n := r.number(); n >= 0 && r.err == nil; n-- {
				places = append(places, level-r.number())
			}
		} else {
			switch op := r.instruction(); op {
			case end:
				level--
				ahead = min(ahead, level)
			case block, loop, ifThen:
				if level++; places == nil {
					ahead = level
				}
				if op == loop && places == nil {
					loopLevel = level
				}
			}
		}
		code = append(code, from[:len(from)-len(r.rest)]...)
	}
	return code
}

// take reads some bytes if they come next.
func (r *reader) take(next ...byte) bool { return r.isNext(next...) && r.bytes(len(next)) != nil }

// instruction reads one of those that Go writes, and returns its opcode.
func (r *reader) instruction() byte {
	op, numbers := r.bytes(1)[0], 0
	switch {
	case op == block, op == loop, op == ifThen, op == br, op == brIf, op == call, op == i32Const, op == i64Const,
		localGet <= op && op <= globalSet, lastStore < op && op <= memoryGrow:
		numbers = 1
	case op == callIndirect, firstLoad <= op && op <= lastStore:
		numbers = 2
	case op == brTable:
		numbers = r.number() + 1
	case op == f32Const || op == f64Const:
		r.bytes(4 << (op - f32Const))
	case op == extended: // memory.copy and memory.fill name their memories
		numbers = map[int]int{10: 2, 11: 1}[r.number()]
	}
	for ; numbers > 0 && r.err == nil; numbers-- {
		r.spelt()
	}
	return op
}
