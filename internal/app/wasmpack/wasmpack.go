// Package wasmpack rearranges a WebAssembly module so that it compresses about a quarter better.
//
// Nothing is lost: web/static/unpack.js gives the module back. A compressor finds runs that repeat, and compiled code
// breaks them with numbers that never do, such as addresses. So those go to streams of their own, as differences where they count up.
// The result is a module too, with one custom section and no code, so that hosts serve and compress it as one.
package wasmpack

import (
	"encoding/binary"
	"errors"
	"slices"
)

// The streams, in their order. The main one comes last, so that its code can be unpacked while its data is still on the way.
const (
	tables = iota
	returns
	addresses
	jumps
	offsets
	steps
	main // the module, less what the others hold
	streamCount
)

const (
	headerSize                               = 8
	elementSection, codeSection, dataSection = 9, 10, 11
	sectionName                              = "packed"
)

var errModule = errors.New("the engine is not laid out as Go's linker is known to do it")

type packer struct {
	streams [streamCount][]byte
	// What a number is likely to be near.
	lastReturn int
	lastOffset [2]int // of a load, and of a store
}

// Pack takes a module whose data is in one segment.
func Pack(module []byte) ([]byte, error) {
	var p packer
	var sections []byte // each with its id, its size, and its size when it is packed
	err := eachSection(module, func(id int, section []byte) error {
		p.streams[main] = nil
		err := p.section(id, &reader{rest: section})
		sections = binary.AppendUvarint(append(sections, byte(id)), uint64(len(section)))
		sections = append(binary.AppendUvarint(sections, uint64(len(p.streams[main]))), p.streams[main]...)
		return err
	})
	if err != nil {
		return nil, err
	}
	content := binary.AppendUvarint(append([]byte{byte(len(sectionName))}, sectionName...), uint64(len(module)))
	for _, stream := range p.streams[:main] {
		content = append(binary.AppendUvarint(content, uint64(len(stream))), stream...)
	}
	return appendSection(slices.Clone(module[:headerSize]), 0, append(content, sections...)), nil
}

func (p *packer) section(id int, r *reader) error {
	switch id {
	case elementSection: // it lists each function in turn
		for last := 0; len(r.rest) > 0; {
			n := r.number()
			p.putSigned(main, n-last)
			last = n
		}
	case codeSection:
		return p.code(r)
	case dataSection:
		return p.data(r)
	default:
		p.copy(main, r.rest)
	}
	return r.err
}

func (p *packer) copy(stream int, data []byte) {
	p.streams[stream] = append(p.streams[stream], data...)
}

func (p *packer) put(stream, n int) {
	p.streams[stream] = binary.AppendUvarint(p.streams[stream], uint64(n))
}

func (p *packer) putSigned(stream, n int) {
	p.streams[stream] = binary.AppendVarint(p.streams[stream], int64(n))
}

func eachSection(module []byte, visit func(id int, section []byte) error) error {
	r := reader{rest: module}
	for r.bytes(headerSize); len(r.rest) > 0 && r.err == nil; {
		if id, section := r.number(), r.bytes(r.number()); r.err == nil {
			r.err = visit(id, section)
		}
	}
	return r.err
}

func appendSection(module []byte, id int, section []byte) []byte {
	return append(binary.AppendUvarint(append(module, byte(id)), uint64(len(section))), section...)
}

// reader reads the pieces of a module, and keeps the first error.
type reader struct {
	rest []byte
	err  error
}

// spelt returns the bytes of a number of any size.
func (r *reader) spelt() []byte {
	return r.bytes(max(slices.IndexFunc(r.rest, func(b byte) bool { return b < 0x80 }), 0) + 1)
}

func (r *reader) number() int { return valueOf(r.spelt()) }

// valueOf reads a positive number, whose signed form reads as unsigned too.
func valueOf(spelt []byte) int {
	n, _ := binary.Uvarint(spelt)
	return int(n)
}

func (r *reader) bytes(n int) []byte {
	if n < 0 || n > len(r.rest) {
		r.rest, r.err = nil, errModule
		return nil
	}
	read := r.rest[:n]
	r.rest = r.rest[n:]
	return read
}

func (r *reader) isNext(next ...byte) bool {
	return len(r.rest) >= len(next) && slices.Equal(r.rest[:len(next)], next)
}

// take reads some bytes if they come next.
func (r *reader) take(next ...byte) bool { return r.isNext(next...) && r.bytes(len(next)) != nil }
