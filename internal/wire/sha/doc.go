// Package sha is the standard library's SHA-1, SHA-256 and HMAC everywhere but in WebAssembly.
// There Go computes in 64 bits and keeps its variables in memory, so the
// compression functions are written in assembly.
package sha

// The lengths of the digests in bytes.
const (
	Size1   = 20
	Size256 = 32
)
