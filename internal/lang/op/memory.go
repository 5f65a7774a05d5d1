package op

import (
	"hash"
	"slices"
)

// Memory is where operations put their values. The zero Memory is the heap. A search
// computes many thousands of candidates and allocation is slow in WebAssembly, so
// it has the values that last for one candidate cut from buffers that it reuses.
type Memory struct {
	// Scratch means that a value need not outlast the next Reset.
	Scratch bool
	// Hashes, unless nil, keeps hashes that are ready for a message, by name and key.
	Hashes map[string]hash.Hash
	// Digester, unless nil, gives the digests of large messages.
	Digester Digester

	parts Value
	bytes []byte
	id    []byte
}

// Reset frees all that was made as scratch.
func (m *Memory) Reset() { m.parts, m.bytes = m.parts[:0], m.bytes[:0] }

// Parts returns an empty value with room for some parts.
func (m *Memory) Parts(n int) Value { return carve(&m.parts, n, m.Scratch, 8<<10) }

// Bytes returns no bytes, with room for some.
func (m *Memory) Bytes(n int) []byte { return carve(&m.bytes, n, m.Scratch, 64<<10) }

// carve takes room from a buffer, which may grow up to a size.
func carve[S ~[]T, T any](buffer *S, n int, scratch bool, most int) S {
	if size := max(2*(len(*buffer)+n), most/32); scratch && len(*buffer)+n > cap(*buffer) && size <= most {
		*buffer = make(S, 0, size)
	}
	used := len(*buffer)
	if !scratch || used+n > cap(*buffer) || *buffer == nil {
		return make(S, 0, n)
	}
	*buffer = (*buffer)[:used+n]
	return (*buffer)[used : used : used+n]
}

// Copy returns text as bytes.
func (m *Memory) Copy(text string) []byte { return append(m.Bytes(len(text)), text...) }

// Flat joins the parts of a value. The result must not be changed.
func (m *Memory) Flat(value Value) []byte {
	if len(value) == 1 {
		return slices.Clip(value[0].Bytes)
	}
	b := m.Bytes(value.Len())
	for i := range value {
		b = append(b, value[i].Bytes...)
	}
	return b
}
