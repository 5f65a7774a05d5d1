package explain

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/internal/infer"
)

// guesses returns readings under the likeliest rules. They stand for the unknown one where the body must be searched for too.
func (in *inquiry) guesses(bases []*reading) (all []*reading) {
	const mostBases = 6
	for i, base := range bases[:min(len(bases), mostBases)] {
		r := *base
		for _, h := range (signing.Headers{{Name: "Timestamp", Value: in.shown.Timestamp}, {Name: "Message-Id", Value: in.shown.ID}}) {
			if h.Value != "" && !carries(r.request, h.Value) {
				r.request.Headers = r.request.Headers.With(h.Name, h.Value)
			}
		}
		own := in.guessesOf(r, r.signature)
		if len(own) > 0 && len(r.request.Body) > 0 && i > 0 && bases[i-1].body == base.body {
			own = own[:1] // with a body no guess signs the URL, so under another URL only the search differs
		}
		if own == nil || own[0].basis != guessed {
			for _, d := range in.senderDigests() {
				if r.digest = &d; d.Header != "" {
					r.request.Headers = r.request.Headers.With(d.Header, d.Text)
				}
				if !d.Faint || !carries(r.request, d.Text) {
					all = append(all, in.guessesOf(r, d.Text)...)
				}
			}
		}
		all = append(all, own...)
	}
	return all
}

func carries(req signing.Request, text string) bool {
	return strings.Contains(req.URL, text) || strings.Contains(string(req.Body), text) ||
		slices.ContainsFunc(req.Headers, func(h signing.Header) bool { return strings.Contains(h.Value, text) })
}

func (in *inquiry) guessesOf(base reading, signature string) (all []*reading) {
	const most, mostSearched = 6, 2
	s := in.newSearch(base.request, signature, infer.Quick)
	if !in.hasSecret() {
		s.Inputs = in.standIn()
	}
	if len(base.request.Body) == 0 && base.request.Method != "GET" && (base.body == nil || !base.body.Exact) {
		s.Requests[0].Body = []byte("a body") // which the evidence has probably lost
	}
	guesses, named := s.Guess(most)
	for i, guess := range guesses {
		if guess.Request.Body = base.request.Body; signature == "" && in.ownDigestIn(guess) != nil {
			return nil
		}
		r := base.under(guess)
		if r.basis, r.minor = guessed, base.minor || i >= mostSearched; !named {
			r.basis, r.minor = unlikely, true
		}
		if i == 0 && !base.minor {
			r.sample = &sample{signature: signature}
		}
		all = append(all, r)
	}
	return all
}

// isMereID reports whether what a reading takes for the signature is far likelier an id or a hash of something.
func (in *inquiry) isMereID(r *reading) bool {
	return r.basis == unlikely && (!in.shown.Pasted || strings.Contains(string(r.request.Body), r.rule.Signature))
}
