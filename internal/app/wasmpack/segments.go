package wasmpack

import (
	"encoding/binary"
	"slices"
)

// oneSegmentHead opens a data section that has one segment, at address 0.
var oneSegmentHead = []byte{1, 0, i32Const, 0, end}

// MergeSegments rewrites a module with its data in one segment.
// Go's linker cuts the data at every run of zeros, and the addresses of those
// tens of thousands of segments compress far worse than the zeros do.
func MergeSegments(module []byte) ([]byte, error) {
	merged := slices.Clone(module[:min(len(module), headerSize)])
	err := eachSection(module, func(id int, section []byte) (err error) {
		if id == dataSection {
			section, err = oneSegment(section)
		}
		merged = appendSection(merged, id, section)
		return err
	})
	return merged, err
}

// oneSegment lays a data section's segments out as they will lie in memory.
func oneSegment(section []byte) ([]byte, error) {
	var memory []byte
	r := reader{rest: section}
	for range r.number() {
		active, opening, address, closing := r.number() == 0, r.number(), r.number(), r.number()
		if !active || opening != i32Const || closing != end {
			return nil, errModule
		}
		segment := r.bytes(r.number())
		memory = append(memory, make([]byte, max(0, address+len(segment)-len(memory)))...)
		copy(memory[address:], segment)
	}
	return append(binary.AppendUvarint(slices.Clone(oneSegmentHead), uint64(len(memory))), memory...), r.err
}
