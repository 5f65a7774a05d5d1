// Package evidence finds requests, digests and servers' strings in whatever people paste.
//
// It goes by shape, and knows no framework. Where it is in doubt it offers each reading, the
// likeliest first: the signature will tell which one is right.
package evidence

import (
	"errors"
	"slices"
	"time"

	"github.com/signwright/signwright/internal/wire/logtext"
	"github.com/signwright/signwright/internal/wire/textfile"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/paste"
)

// Request is what the evidence shows of one request. Any part may be absent.
type Request struct {
	// Number is its place in the paste, from 1.
	Number  int
	Method  string
	Headers signing.Headers
	// URLs and Bodies are the readings, the likeliest first.
	URLs   []string
	Bodies []Body
	// Digests are those beside the request that no header's name goes with, the sender's likeliest first.
	Digests []Digest
	// Timestamp and ID are values that are named so, outside any header.
	Timestamp, ID string
	Quotes        []Quote
	// Received is when its receiver saw it, or zero.
	Received time.Time
	// Status is that of its response, or 0.
	Status int
	// Context is the text around it, in which an error message may stand.
	Context  string
	Warnings []signing.Warning
	// Pasted means that it was read as a request, and not pieced together from a log.
	Pasted bool

	// entry is the number of the strict readers' entry that it is, or 0.
	entry int
	// replied is what a reply says of it.
	replied Fate
	swept   bool
}

// Clone returns a request that can be swept and added to without a change to this one.
func (r *Request) Clone() *Request {
	c := *r
	c.Headers, c.Bodies, c.Digests, c.Quotes = slices.Clone(r.Headers), slices.Clone(r.Bodies), slices.Clone(r.Digests), slices.Clone(r.Quotes)
	return &c
}

// Paste is what a text shows.
type Paste struct {
	// Requests are in order. A paste that shows none has one with nothing but its Context.
	Requests []*Request
	// More means that there are more than mostRequests.
	More bool
	// Plain means that the strict readers find one request, and that no other reading of it is likelier.
	Plain bool
}

// mostRequests is how many requests of one paste are read.
const mostRequests = 20_000

// Read finds the requests in a paste.
func Read(input []byte, progress signing.Progress) (*Paste, error) {
	var requests []*Request
	var stopped error
	if progress != nil {
		report := progress
		progress = func(done, total int) error {
			if stopped == nil {
				stopped = report(done, total)
			}
			return stopped
		}
	}
	pasted, unread := paste.Parse(input, progress)
	if stopped != nil || len(input) > signing.MaxBody {
		return nil, unread
	}
	if pasted == nil || pasted.Format != "har" {
		text, _ := textfile.Decode(input)
		requests = assemble(scanLog(string(text), progress))
	}
	switch {
	case stopped != nil:
		return nil, stopped
	case pasted != nil:
		requests = withPasted(requests, pasted)
	case errors.Is(unread, signing.ErrTooLarge) && !requests[0].Signed():
		return nil, unread
	}
	for i, r := range requests {
		r.Number = i + 1
	}
	return &Paste{Requests: requests[:min(len(requests), mostRequests)], More: len(requests) > mostRequests,
		Plain: pasted != nil && len(pasted.Entries) == 1 && len(requests) == 1 && requests[0].agreesWith(pasted.Entries[0].Request)}, nil
}

func scanLog(text string, progress signing.Progress) ([]fact, *logtext.Log) {
	// Peeling is the first half of the work, and scanning the second.
	const chunk = 256 << 10
	next, going := chunk, true
	step := func(done int) bool {
		if done >= next && progress != nil {
			next, going = done+chunk, progress(min(done, 2*len(text)), 2*len(text)) == nil
		}
		return going
	}
	log := logtext.Peel(text, step)
	s := newScanner(log.Text, func(done int) bool { return step(len(text) + done) })
	s.scan(log.Text, "", 0)
	return s.facts, log
}

// Quoted returns the strings that an error or a log gives as signed.
func Quoted(text string) (all []string) {
	s := newScanner(text, func(int) bool { return true })
	s.scan(logtext.Peel(text, s.step).Text, "", 0)
	for _, f := range s.facts {
		if f.kind == quoteFact && len(all) < mostDigests && !slices.Contains(all, f.quote.Text) {
			all = append(all, f.quote.Text)
		}
	}
	return all
}

// Of returns the evidence of a request that is known exactly.
func Of(req signing.Request) *Request {
	return &Request{Number: 1, Method: req.Method, Headers: req.Headers, URLs: []string{req.URL}, Bodies: []Body{{Text: string(req.Body), Exact: true}}, Pasted: true}
}
