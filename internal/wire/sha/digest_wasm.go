package sha

import (
	"encoding/binary"
	"errors"
	"hash"
)

const blockSize = 64

// state has five words for SHA-1, and eight for SHA-256.
type state [8]uint32

// The constants of FIPS 180-4, sections 5.3 and 4.2.2.
var (
	initial1       = state{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0}
	initial256     = state{0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19}
	roundConstants = [64]uint32{
		0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
		0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
		0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
		0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
		0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
		0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
		0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
		0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
	}
)

//go:noescape
func compress1(s *state, block *[blockSize]byte)

//go:noescape
func compress256(s *state, block *[blockSize]byte, constants *[64]uint32)

type digest struct {
	state   state
	length  uint64
	pending [blockSize]byte // the first length%blockSize bytes count
	// start is the state to which it is reset, after so many skipped bytes.
	start   state
	skipped uint64
	size    int
}

// New1 returns a SHA-1 hash.
func New1() hash.Hash { return &digest{state: initial1, start: initial1, size: Size1} }

// New256 returns a SHA-256 hash.
func New256() hash.Hash { return &digest{state: initial256, start: initial256, size: Size256} }

func (d *digest) Size() int      { return d.size }
func (d *digest) BlockSize() int { return blockSize }
func (d *digest) Reset()         { d.state, d.length = d.start, d.skipped }

func (d *digest) compress(s *state, block *[blockSize]byte) {
	if d.size == Size1 {
		compress1(s, block)
	} else {
		compress256(s, block, &roundConstants)
	}
}

func (d *digest) Write(p []byte) (int, error) {
	written, held := len(p), int(d.length%blockSize)
	d.length += uint64(written)
	if held > 0 {
		n := copy(d.pending[held:], p)
		if held+n < blockSize {
			return written, nil
		}
		d.compress(&d.state, &d.pending)
		p = p[n:]
	}
	for ; len(p) >= blockSize; p = p[blockSize:] {
		d.compress(&d.state, (*[blockSize]byte)(p))
	}
	copy(d.pending[:], p)
	return written, nil
}

func (d *digest) Sum(b []byte) []byte {
	var last [blockSize]byte
	copy(last[:], d.pending[:d.length%blockSize])
	s := d.state
	return d.finish(b, &s, &last, d.length)
}

// finish pads the last block of a message of some length, which has zeros after the message, and appends the digest.
func (d *digest) finish(b []byte, s *state, last *[blockSize]byte, length uint64) []byte {
	held := length % blockSize
	if last[held] = 0x80; held >= blockSize-8 {
		d.compress(s, last)
		*last = [blockSize]byte{}
	}
	binary.BigEndian.PutUint64(last[blockSize-8:], 8*length)
	d.compress(s, last)
	for _, w := range s[:d.size/4] {
		b = append(b, byte(w>>24), byte(w>>16), byte(w>>8), byte(w))
	}
	return b
}

// AppendBinary saves the state, for UnmarshalBinary alone.
func (d *digest) AppendBinary(b []byte) ([]byte, error) {
	for _, w := range &d.state {
		b = binary.LittleEndian.AppendUint32(b, w)
	}
	return append(binary.LittleEndian.AppendUint64(b, d.length), d.pending[:d.length%blockSize]...), nil
}

func (d *digest) UnmarshalBinary(b []byte) error {
	const words = 4 * len(d.state)
	if len(b) < words+8 {
		return errors.New("sha: not a saved state")
	}
	for i := range d.state {
		d.state[i] = binary.LittleEndian.Uint32(b[4*i:])
	}
	d.length = binary.LittleEndian.Uint64(b[words:])
	copy(d.pending[:], b[words+8:])
	return nil
}
