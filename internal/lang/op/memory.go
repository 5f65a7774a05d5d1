package op

import "slices"

// Memory is where operations put their values. The zero Memory is the heap. A search
// computes many thousands of candidates and allocation is slow in WebAssembly, so
// it has the values that last for one candidate cut from buffers that it reuses.
type Memory struct {
	// Scratch means that a value need not outlast the next Reset.
	Scratch bool
	// Hashers is nil outside a search.
	Hashers *Hashers
	// Digester, unless nil, gives the digests of large messages.
	Digester Digester

	parts Value
	bytes []byte
}

// Reset frees all that was made as scratch.
func (m *Memory) Reset() { m.parts, m.bytes = m.parts[:0], m.bytes[:0] }

// Parts returns an empty value with room for some parts.
func (m *Memory) Parts(n int) Value { return carve(&m.parts, n, m.Scratch, 8<<10) }

// Bytes returns no bytes, with room for some.
func (m *Memory) Bytes(n int) []byte { return carve(&m.bytes, n, m.Scratch, 64<<10) }

// carve takes room from a buffer, which may grow up to a size.
func carve[S ~[]T, T any](buffer *S, n int, scratch bool, most int) S {
	used := len(*buffer)
	if !scratch || used+n >= cap(*buffer) {
		size := max(2*(used+n), most/32)
		if !scratch || size > most {
			return make(S, 0, n)
		}
		*buffer, used = make(S, 0, size), 0
	}
	*buffer = (*buffer)[:used+n]
	return (*buffer)[used : used : used+n]
}

// Copy returns text as bytes.
func (m *Memory) Copy(text string) []byte { return append(m.Bytes(len(text)), text...) }

// Flat joins the parts of a value. The result must not be changed.
func (m *Memory) Flat(value Value) []byte {
	if len(value) != 1 {
		return m.concat(value)
	}
	return slices.Clip(value[0].Bytes)
}

func (m *Memory) concat(value Value) []byte {
	b := m.Bytes(value.Len())
	for i := range value {
		b = append(b, value[i].Bytes...)
	}
	return b
}
