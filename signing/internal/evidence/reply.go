package evidence

import (
	"cmp"
	"slices"

	"github.com/signwright/signwright/internal/wire/textfile"
	"github.com/signwright/signwright/signing"
)

// ReadReply reads text that is given apart from its request. All that it shows is taken to be of that one request.
func ReadReply(input []byte, progress signing.Progress) *Request {
	text, _ := textfile.Decode(input)
	facts, log := scanLog(string(text), progress)
	r := window{facts: facts[:min(len(facts), nearest)]}.request(log)
	r.Context = log.Text
	return r
}

// Hear adds what a reply shows.
func (r *Request) Hear(reply *Request) {
	r.Context += "\n" + reply.Context
	r.Quotes = append(r.Quotes, reply.Quotes...)
	r.Timestamp, r.ID = cmp.Or(r.Timestamp, reply.Timestamp), cmp.Or(r.ID, reply.ID)
	if r.Received.IsZero() {
		r.Received = reply.Received
	}
	for _, d := range reply.Digests {
		if !slices.Contains(r.Digests, d) {
			r.Digests = append(r.Digests, d)
		}
	}
	sortByRole(r.Digests)
	// A body in it may be the response's own, so it counts only once a signature fits.
	if r.Bodies == nil || !r.Bodies[0].Exact {
		for _, b := range reply.Bodies {
			b.Unlikely = true
			r.Bodies = append(r.Bodies, b)
		}
	}
	r.replied, r.swept = fateIn(reply.Context[:min(len(reply.Context), LongestFated)]), false
}
