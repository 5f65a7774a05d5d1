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
	code := slices.Clone(r.locals())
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
