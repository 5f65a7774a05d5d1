//go:build !wasm

package sha

import (
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"hash"
)

// New1 returns a SHA-1 hash.
func New1() hash.Hash { return sha1.New() }

// New256 returns a SHA-256 hash.
func New256() hash.Hash { return sha256.New() }

// NewHMAC is hmac.New.
func NewHMAC(h func() hash.Hash, key []byte) hash.Hash { return hmac.New(h, key) }
