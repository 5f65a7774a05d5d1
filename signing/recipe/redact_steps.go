package recipe

import (
	"bytes"
	"slices"

	"github.com/signwright/signwright/internal/codec"
	"github.com/signwright/signwright/internal/credential"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/internal/op"
)

const (
	// shortestUnguessable is the length below which trying all values may find a secret from its hash.
	shortestUnguessable = 16
	// longestSearched bounds the work on a request that anyone may have sent.
	longestSearched = signing.MaxValue
)

// Steps returns a copy of the steps of the redactor's request with a secret part
// that reads Redacted in the place of all that Request would remove, in whatever
// form a step has it. So too for a hash from which a short secret could be guessed,
// and for a part that is too large to search. The signature stays.
func (d *Redactor) Steps(steps signing.Steps) signing.Steps {
	req := d.request
	unsearched := len(req.Body) > longestSearched
	if unsearched {
		req.Body = nil
	}
	d.Recipe()
	d.search(req)
	own, hashed := d.ownValues(req), d.hashesOfGuessable()
	var redacted signing.Steps
	for _, step := range steps {
		parts := slices.Clone(step.Parts)
		for i, part := range parts {
			fromRequest := part.Field == "url" || part.Field == "headers" || part.Field == "body"
			small := len(part.Bytes) <= 2*longestDigest
			if part.Secret || len(part.Bytes) > longestSearched || d.known.Full && part.Field != "" ||
				unsearched && part.Field == "body" && !(small && isDigest(part.Bytes)) || hashed[step.ID] && small && isDigest(part.Bytes) ||
				small && d.known.IsShort(string(part.Bytes)) && (part.Field == "" || fromRequest && credential.Telling(part.Label)) {
				parts[i].Bytes, parts[i].Secret = []byte(Redacted), true
			}
		}
		step.Parts = d.within(parts, own)
		redacted = append(redacted, step)
	}
	return redacted
}

// within redacts inside parts. It searches their joined text too, since a name and its value may be two parts.
func (d *Redactor) within(parts signing.Parts, own ownValues) signing.Parts {
	text := string(parts.Bytes())
	spans, at := append(d.known.Find(text), d.known.FindNamed(text)...), 0
	for _, part := range parts {
		own := append(own.find(string(part.Bytes)), d.known.Find(string(part.Bytes))...)
		spans, at = append(spans, shifted(own, at)...), at+len(part.Bytes)
	}
	spans, at = credential.Merge(spans), 0
	var redacted signing.Parts
	for _, part := range parts {
		end := at + len(part.Bytes)
		var inside []credential.Span
		for len(spans) > 0 && spans[0].Start < end {
			inside = append(inside, credential.Span{Start: max(spans[0].Start-at, 0), End: min(spans[0].End, end) - at})
			if spans[0].End > end {
				break
			}
			spans = spans[1:]
		}
		for _, piece := range cut(part, inside) {
			if piece.Bytes = bytes.Clone(piece.Bytes); piece.Secret {
				piece.Bytes = []byte(Redacted)
			}
			redacted = append(redacted, piece)
		}
		at = end
	}
	return redacted
}

// hashesOfGuessable returns the steps that hold a hash of text with a short secret in it.
func (d *Redactor) hashesOfGuessable() map[string]bool {
	exposed, hashed := map[string]bool{}, map[string]bool{}
	exposes := func(x *Expr) bool {
		return x.Op == "step" && exposed[x.Param] || slices.ContainsFunc(d.guessable, op.Table[x.Op].Reads)
	}
	for _, step := range d.recipe.Steps {
		exposed[step.ID] = step.Value.contains(exposes)
		hashed[step.ID] = step.Value.contains(func(x *Expr) bool { return x.Op == "step" && hashed[x.Param] || x.Op == "hash" && x.contains(exposes) })
	}
	return hashed
}

const longestDigest = 64

func isDigest(text []byte) bool {
	return slices.ContainsFunc(codec.Encodings, func(encoding codec.Encoding) bool {
		raw, err := encoding.Decode(string(text))
		binary := encoding.Name != "text" || bytes.ContainsFunc(raw, func(r rune) bool { return r > '~' })
		return err == nil && binary && slices.ContainsFunc(codec.Hashes, func(h codec.Hash) bool { return h.Size == len(raw) })
	})
}
