package explain

import (
	"cmp"
	"slices"
	"strings"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/internal/infer"
	"github.com/signwright/signwright/signing/recipe"
)

// reading is one way to understand the evidence: a request that can be verified under a scheme.
type reading struct {
	scheme  *recipe.Recipe
	basis   basis
	request signing.Request
	// signature, unless empty, is checked in place of the request's.
	signature string
	// body is where the request's came from, or nil if the evidence shows none.
	body *evidence.Body
	// digest is the loose one that is taken for the sender's, or nil.
	digest *evidence.Digest
	// quote is the string from which the reading was made, or nil.
	quote *evidence.Quote
	// minor means that it is worth verifying, but no search.
	minor bool
	// standsIn means that its request is made up, to carry a string.
	standsIn bool
	// rule is the scheme, if that is not built in or given. search found it, or else it is a guess or comes from another request.
	rule   *infer.Find
	search *infer.Search
	from   string
	sample *sample

	// searched is the deepest diagnosis so far, and failure the error of verifying.
	searched *diagnose.Result
	failure  error
}

// basis is why a reading has its scheme, the surest first.
type basis int

const (
	carried    basis = iota // the request has that scheme's signature
	quoted                  // a string that was signed has its form
	named                   // the asker, an error or the request's other headers name it
	discovered              // it was worked out from the signature
	shaped                  // a loose digest has its form, or its length while the text names the vendor
	guessed                 // it is a common rule
	anyWebhook              // nothing points to it
	unlikely                // its signature is only a value that looks like one
)

func (r *reading) wholeBody() bool {
	return r.body != nil && !r.body.Parsed && !r.body.Unlikely && r.body.Lost == ""
}

// bases returns the requests that the evidence may show, with no scheme yet. There is always one.
func (in *inquiry) bases() (all []*reading) {
	s := in.shown
	var likely, doubtful []*evidence.Body
	for i := range s.Bodies {
		if b := &s.Bodies[i]; b.Unlikely {
			doubtful = append(doubtful, b)
		} else {
			likely = append(likely, b)
		}
	}
	urls := s.URLs
	if urls == nil {
		urls = []string{""}
	}
	// What looks like a body may be something else, unless a command sends it.
	if likely == nil || evidence.ContentLength(s.Headers) < 0 && (!s.Pasted || !likely[0].Exact) {
		likely = append(likely, nil)
	}
	for i, b := range append(likely, doubtful...) {
		for j, url := range urls {
			r := &reading{request: signing.Request{Method: s.Method, URL: url, Headers: s.Headers}, body: b, signature: strings.TrimSpace(in.Signature)}
			if b != nil {
				r.request.Body = []byte(b.Text)
			}
			if s.Method == "" && !s.Pasted && (len(r.request.Body) > 0 || evidence.ContentLength(s.Headers) > 0) {
				r.request.Method = "POST"
			}
			r.minor = i+j > 2 || i > 0 && b == nil
			all = append(all, r)
		}
	}
	return all
}

func (in *inquiry) schemesOf(req signing.Request) catalog.Catalog {
	if in.Scheme != nil {
		return catalog.Catalog{in.Scheme}
	}
	if in.learnt != nil && in.learnt.scheme.Signed(req) {
		return catalog.Catalog{in.learnt.scheme}
	}
	return in.alike(req)
}

// knownReadings returns the readings under the schemes that a request points to: those whose signature it carries, and the others.
func (in *inquiry) knownReadings(bases []*reading) (signed, unsigned []*reading) {
	for _, base := range bases {
		for _, scheme := range in.schemesOf(base.request) {
			r := *base
			switch r.scheme = scheme; {
			case in.isBystander(&r):
			case in.isForeign(&r):
				in.resembles = scheme
			case scheme.Signed(r.request) || r.signature != "" && (in.isDiagnosis() || (in.Scheme != nil || scheme.Detects(r.request)) && evidence.IsBare(r.signature)):
				signed = append(signed, in.eachMethod(&r)...)
				if rooted := r; r.request.URL == "" && scheme.Signs("url") { // it may read only a query, and there may have been none
					rooted.request.URL, rooted.minor = "/", true
					signed = append(signed, &rooted)
				}
			default:
				r.basis = named
				unsigned = append(unsigned, &r)
			}
		}
	}
	return signed, unsigned
}

// requestReadings returns the readings of the request itself.
func (in *inquiry) requestReadings() []*reading {
	bases := in.bases()
	all, unsigned := in.knownReadings(bases)
	// Basic credentials can stand beside another signature.
	if at := slices.IndexFunc(all, func(r *reading) bool { return r.scheme.HasMAC() }); at >= 0 {
		if read, err := all[at].scheme.Read(all[at].request, in.Inputs); err == nil && len(read.Signatures) > 0 {
			all[at].sample = &sample{signature: cmp.Or(all[at].signature, strings.Join(read.Signatures, " "))}
		}
		return all
	}
	if forms := in.innerForms(bases[0].request); forms != nil {
		return forms
	}
	var loose, guesses []*reading
	if in.quote(true) == nil || unsigned != nil {
		loose = in.looseReadings(bases, unsigned)
	}
	if in.Scheme == nil && !slices.ContainsFunc(loose, func(r *reading) bool { return r.basis < guessed && in.matches(r, in.Inputs) }) {
		guesses = in.guesses(bases)
	}
	if loose != nil || len(guesses) > 0 && guesses[0].basis == guessed {
		// A scheme whose own header is there stays a suspect, even if nothing in that header has its form.
		unsigned = slices.DeleteFunc(unsigned, func(r *reading) bool {
			return !r.scheme.Detects(r.request) || !in.isSure(r) || slices.ContainsFunc(loose, func(other *reading) bool { return other.scheme == r.scheme })
		})
	}
	return slices.Concat(all, loose, unsigned, guesses)
}

// eachMethod returns a reading and, where it signs a method that the evidence does not show, one with each other method.
func (in *inquiry) eachMethod(r *reading) []*reading {
	all := []*reading{r}
	if in.shown.Method != "" || in.shown.Pasted || r.minor || !r.scheme.Signs("method") {
		return all
	}
	for _, method := range evidence.Methods {
		other := *r
		if other.request.Method, other.minor = method, true; method != cmp.Or(r.request.Method, "GET") {
			all = append(all, &other)
		}
	}
	return all
}
