package op

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/internal/wire/sha"
	"github.com/signwright/signwright/signing"
)

var cryptoOps = []*Operation{
	{Name: "hash", Doc: "The raw digest.", Param: Hash, Takes: oneText, Secrecy: Hides, Cost: digestCost,
		Apply: func(c *Call) (Value, error) { return c.digest(false) }},
	{Name: "hmac", Doc: "The raw HMAC of a key and a message, in that order.", Param: Hash, Takes: twoTexts, Secrecy: Hides, Cost: digestCost,
		Apply: func(c *Call) (Value, error) { return c.digest(true) }},
	{Name: "encode", Doc: "Bytes as text.", Param: Encoding, Takes: oneText, Cost: Cost{Growth: Double, Rate: ByText}, Apply: encode},
	{Name: "decode", Doc: "Text as bytes.", Param: Encoding, Takes: oneText, Cost: Cost{Rate: ByText}, Apply: decode},
}

var digestCost = Cost{Growth: Short, Rate: ByByte, Price: func(c *Call) int64 {
	size := 0
	for _, arg := range c.Args {
		size += arg.Len()
	}
	return HashPrice(c.Param, size)
}}

const (
	// chunk is how much is hashed between two reports of progress: a few milliseconds' work.
	chunk = 512 << 10
	// smallValue is the size up to which joining parts is quicker than hashing them one by one.
	smallValue = 2 << 10
)

// MistakenHashes are those of recipes, and one that is picked only by mistake.
var MistakenHashes = append(slices.Clip(codec.Hashes), codec.Hash{Name: "sha224", Label: "SHA-224", New: sha256.New224})

// Digest is a hash or an HMAC of a large message, yet to be computed.
type Digest struct {
	Hash string
	// Key is nil for a plain hash.
	Key     []byte
	Message Value
	// Compute does it here, in Go.
	Compute func() ([]byte, error)
}

// Digester is asked for each Digest by a host that may know a quicker way to it.
type Digester func(Digest) ([]byte, error)

// digest hashes the last argument.
func (c *Call) digest(keyed bool) (Value, error) {
	h, message := c.hasher(keyed), c.Args[len(c.Args)-1]
	switch total := message.Len(); {
	case h == nil:
		return nil, signing.ErrRecipe.At("scheme", "There is no hash named %q.", c.Param)
	case message == nil:
		return nil, nil
	case total <= smallValue:
		h.Write(c.Flat(message))
	case total > chunk && c.Digester != nil:
		return c.delegate(h, keyed, message)
	default:
		if err := feed(h, message, c.Progress); err != nil {
			return nil, err
		}
	}
	return c.derived(h.Sum(c.Bytes(h.Size()))), nil
}

func feed(h hash.Hash, message Value, progress signing.Progress) error {
	done, total := 0, message.Len()
	for _, part := range message {
		for piece := range slices.Chunk(part.Bytes, chunk) {
			h.Write(piece)
			if done += len(piece); progress != nil && len(piece) == chunk {
				if err := progress(done, total); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (c *Call) delegate(h hash.Hash, keyed bool, message Value) (Value, error) {
	progress := c.Progress
	d := Digest{Hash: c.Param, Message: message, Compute: func() ([]byte, error) {
		err := feed(h, message, progress)
		return h.Sum(nil), err
	}}
	if keyed {
		d.Key = append([]byte{}, c.Flat(c.Args[0])...)
	}
	sum, err := c.Digester(d)
	if err != nil {
		return nil, err
	}
	return c.derived(sum), nil
}

// Hashers keeps hashes that are ready for a message. Keying one costs as much as using it, so a search keeps them.
type Hashers struct {
	byName []hashers // as in MistakenHashes
}

type hashers struct {
	plain hash.Hash
	keyed map[string]hash.Hash
}

// hasher returns a hash that is ready for a message, or nil.
func (c *Call) hasher(keyed bool) hash.Hash {
	known, key := codec.Hashes, []byte(nil)
	if keyed {
		key = c.Flat(c.Args[0])
	}
	keeps := c.Hashers != nil && len(key) <= smallValue
	if keeps {
		known = MistakenHashes
	}
	i := 0
	for i < len(known) && known[i].Name != c.Param {
		i++
	}
	switch {
	case i == len(known):
		return nil
	case keeps:
		return c.Hashers.ready(i, keyed, key)
	case keyed:
		return sha.NewHMAC(known[i].New, key)
	}
	return known[i].New()
}

func (all *Hashers) ready(i int, keyed bool, key []byte) hash.Hash {
	if all.byName == nil {
		all.byName = make([]hashers, len(MistakenHashes))
	}
	kept := &all.byName[i]
	h := kept.plain
	if keyed {
		h = kept.keyed[string(key)]
	}
	switch {
	case h != nil:
		h.Reset()
	case keyed:
		if kept.keyed == nil || len(kept.keyed) > 1000 {
			kept.keyed = map[string]hash.Hash{}
		}
		h = sha.NewHMAC(MistakenHashes[i].New, key)
		kept.keyed[string(key)] = h
	default:
		h = MistakenHashes[i].New()
		kept.plain = h
	}
	return h
}

func encode(c *Call) (Value, error) {
	if c.Param == "hex" && c.Args[0] != nil { // that of inner hashes, so a search writes it for most candidates
		raw := c.Flat(c.Args[0])
		return c.derived(hex.AppendEncode(c.Bytes(2*len(raw)), raw)), nil
	}
	encoding, err := c.encoding()
	if err != nil || c.Args[0] == nil {
		return nil, err
	}
	return c.derivedText(encoding.Encode(c.Flat(c.Args[0]))), nil
}

func (c *Call) encoding() (codec.Encoding, error) {
	encoding, ok := codec.FindEncoding(c.Param)
	if !ok {
		return encoding, signing.ErrRecipe.At("scheme", "There is no encoding named %q.", c.Param)
	}
	return encoding, nil
}

// decode forgives only what cannot change the bytes: white space around the
// text, line breaks within Base64, and lost padding.
func decode(c *Call) (Value, error) {
	encoding, err := c.encoding()
	if err != nil || encoding.Name == "text" || c.Args[0] == nil {
		return c.Args[0], err
	}
	text, source := strings.TrimSpace(c.text(0)), Source(c.Args...)
	if text == "" && True(c.Args[0]) {
		return nil, signing.ErrInvalid.At(source.Field, "%s holds only white space.", source.Label)
	}
	decoded, err := encoding.Decode(text)
	if err != nil && encoding.Name == "base64" {
		if decoded, err = encoding.Decode(text + strings.Repeat("=", -len(text)&3)); err == nil {
			c.warn(signing.Warning{Code: "padding-missing", Field: source.Field,
				Message: source.Label + " lacks the = that ends Base64 of this length. Check that all of it was copied."})
		}
	}
	if err != nil {
		return nil, signing.ErrInvalid.At(source.Field, "%s is not %s: %s.", source.Label, strings.TrimPrefix(encoding.Label, "lower-case "), whyUndecodable(text, encoding))
	}
	return c.derived(decoded), nil
}

// whyUndecodable names the fault without quoting the text, which may be a secret.
func whyUndecodable(text string, encoding codec.Encoding) string {
	alphabet := "0123456789abcdefABCDEF"
	if !strings.HasPrefix(encoding.Name, "hex") {
		alphabet += "ghijklmnopqrstuvwxyzGHIJKLMNOPQRSTUVWXYZ+/="
	}
	rest := strings.TrimLeft(text, alphabet)
	switch {
	case rest == "":
		return "its length is wrong, so part of it may be missing"
	case rest[0] == '"' || rest[0] == '\'':
		return "it holds a quote mark"
	case rest[0] == ' ':
		return "it has a space inside it"
	case encoding.Name == "base64" && strings.Trim(rest, alphabet+"-_") == "":
		return "it holds - or _. If it is URL-safe Base64, write + for - and / for _"
	}
	return "it holds a character outside that alphabet"
}
