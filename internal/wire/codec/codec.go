// Package codec names the hashes and the text encodings that recipes can use.
package codec

import (
	"crypto/md5"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"hash"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/sha"
)

// Hash is a hash function.
type Hash struct {
	Name, Label string
	New         func() hash.Hash
	Size        int
}

// Hashes lists every hash, the commonest first.
var Hashes = []Hash{
	{"sha256", "SHA-256", sha.New256, sha.Size256},
	{"sha1", "SHA-1", sha.New1, sha.Size1},
	{"sha512", "SHA-512", sha512.New, sha512.Size},
	{"sha384", "SHA-384", sha512.New384, sha512.Size384},
	{"md5", "MD5", md5.New, md5.Size},
}

// HashNames returns the names of the Hashes, in their order.
func HashNames() (names []string) {
	for _, h := range Hashes {
		names = append(names, h.Name)
	}
	return names
}

// FindHash returns the hash with a name.
func FindHash(name string) (Hash, bool) {
	for _, h := range Hashes {
		if h.Name == name {
			return h, true
		}
	}
	return Hash{}, false
}

// Encoding writes bytes as text.
type Encoding struct {
	Name, Label string
	Encode      func([]byte) string
	Decode      func(string) ([]byte, error)
}

// Encodings lists every encoding, the commonest first.
var Encodings = []Encoding{
	{"hex", "lower-case hex", hex.EncodeToString, hex.DecodeString},
	{"base64", "Base64", base64.StdEncoding.EncodeToString, base64.StdEncoding.DecodeString},
	{"base64url", "URL-safe Base64", base64.RawURLEncoding.EncodeToString, base64.RawURLEncoding.DecodeString},
	{"base64url-padded", "padded URL-safe Base64", base64.URLEncoding.EncodeToString, base64.URLEncoding.DecodeString},
	{"url-token", "an ASP.NET URL token", encodeURLToken, decodeURLToken},
	{"hex-upper", "upper-case hex", func(b []byte) string { return strings.ToUpper(hex.EncodeToString(b)) }, hex.DecodeString},
	{"text", "text", func(b []byte) string { return string(b) }, func(s string) ([]byte, error) { return []byte(s), nil }},
}

// EncodingNames returns the names of the Encodings, in their order.
func EncodingNames() (names []string) {
	for _, e := range Encodings {
		names = append(names, e.Name)
	}
	return names
}

// FindEncoding returns the encoding with a name.
func FindEncoding(name string) (Encoding, bool) {
	for _, e := range Encodings {
		if e.Name == name {
			return e, true
		}
	}
	return Encoding{}, false
}

// encodeURLToken writes URL-safe Base64 with the count of "=" as a last digit.
func encodeURLToken(b []byte) string {
	return base64.RawURLEncoding.EncodeToString(b) + strconv.Itoa((3-len(b)%3)%3)
}

func decodeURLToken(token string) ([]byte, error) {
	last := len(token) - 1
	if last < 0 || token[last] < '0' || token[last] > '2' {
		return nil, base64.CorruptInputError(max(last, 0))
	}
	return base64.URLEncoding.DecodeString(token[:last] + strings.Repeat("=", int(token[last]-'0')))
}
