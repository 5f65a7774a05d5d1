package sha

import (
	"crypto/hmac"
	"hash"
)

// keyed is an HMAC (RFC 2104). A search resets one for each short message, and
// crypto/hmac would then spend as long on restoring its two states as on hashing.
type keyed struct {
	digest
	outer state
}

// NewHMAC is hmac.New.
func NewHMAC(h func() hash.Hash, key []byte) hash.Hash {
	d, ours := h().(*digest)
	if !ours {
		return hmac.New(h, key)
	}
	if len(key) > blockSize {
		_, _ = d.Write(key)
		key = d.Sum(nil)
	}
	k := &keyed{digest{start: d.padded(key, 0x36), skipped: blockSize, size: d.size}, d.padded(key, 0x5c)}
	k.Reset()
	return k
}

// padded returns the state after a key's block.
func (d *digest) padded(key []byte, pad byte) state {
	var block [blockSize]byte
	copy(block[:], key)
	for i := range block {
		block[i] ^= pad
	}
	s := d.start
	d.compress(&s, &block)
	return s
}

func (k *keyed) Sum(b []byte) []byte {
	var block [blockSize]byte
	k.digest.Sum(block[:0])
	s := k.outer
	return k.finish(b, &s, &block, uint64(blockSize+k.size))
}
