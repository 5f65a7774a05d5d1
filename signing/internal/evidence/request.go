package evidence

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/logtext"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// anchor is a run of facts that show one signature. All between the anchors on either side may belong to it.
type anchor struct {
	first, last int
	signature   string
}

const (
	mostBodies, mostURLs, mostDigests = 8, 4, 4
	// nearest is how many facts on each side of a signature count, and longestContext how many bytes.
	nearest        = 2000
	longestContext = 128 << 10
)

func assemble(facts []fact, log *logtext.Log) (requests []*Request) {
	anchors := findAnchors(facts)
	if anchors == nil {
		w := window{facts: facts[:min(len(facts), nearest)]}
		r := w.request(log)
		r.Context = log.Text
		return []*Request{r}
	}
	for i, a := range anchors[:min(len(anchors), mostRequests+1)] {
		from, to, start, end := 0, len(facts), 0, len(log.Text)
		if i > 0 {
			from, start = anchors[i-1].last+1, facts[a.first].at
		}
		if i+1 < len(anchors) {
			to, end = anchors[i+1].first, facts[anchors[i+1].first].at
		}
		from, to = max(from, a.first-nearest), min(to, a.last+nearest)
		w := window{facts[from:to], a.first - from, i > 0, i+1 < len(anchors)}
		r, at := w.request(log), facts[a.first].at
		r.Context = log.Text[max(start, at-longestContext):max(at, min(end, at+longestContext))]
		if i == 0 || strings.Contains(log.Text[facts[anchors[i-1].last].at:at], "\n") {
			r.Status = r.statusAround(log.Text[:max(at, min(end, at+longestContext))], at)
		}
		requests = append(requests, r)
	}
	return requests
}

// findAnchors goes by signatures in headers and URLs or, where there are none, by digests that have no place.
func findAnchors(facts []fact) (anchors []anchor) {
	for i, f := range facts {
		switch signature, last := f.signature(), len(anchors)-1; {
		case signature == "":
		case last >= 0 && sameSignature(anchors[last].signature, signature):
			anchors[last].last = i
		default:
			anchors = append(anchors, anchor{i, i, signature})
		}
	}
	if anchors != nil {
		return anchors
	}
	var seen []fact
	parted := false // by the start of another request, or by a body
	for i, f := range facts {
		if f.kind != digestFact {
			parted = parted || f.kind == methodFact && f.certain || f.kind == bodyFact && f.body.weight >= byLabel && f.at != facts[max(i-1, 0)].at
			continue
		}
		same := func(old fact) bool { return sameSignature(old.text, f.text) }
		again := func(old fact) bool {
			return old.role == f.role && (f.role != Unnamed || len(seen) > 1 || parted && old.label == f.label)
		}
		if anchors == nil || len(seen) > 2*mostDigests || !slices.ContainsFunc(seen, same) && slices.ContainsFunc(seen, again) {
			anchors, seen = append(anchors, anchor{first: i}), nil
		}
		anchors[len(anchors)-1].last, seen, parted = i, append(seen, f), false
	}
	return anchors
}

func (f fact) signature() string {
	if f.kind == urlFact {
		return signatureInURL(f.text)
	}
	return signatureOf(f.headers)
}

func signatureInURL(url string) string {
	for _, p := range rawurl.Params(rawurl.Split(url).Query) {
		if IsSignature(p.Name, p.Value) {
			return p.Value
		}
	}
	return ""
}

func sameSignature(a, b string) bool {
	ours, theirs := MACs(a), MACs(b)
	return a == b || ours != nil && theirs != nil && (slices.Contains(ours, theirs[len(theirs)-1]) || slices.Contains(theirs, ours[len(ours)-1]))
}

// Signed reports whether the request shows anything like a signature.
func (r *Request) Signed() bool { return r.Signature() != "" || r.Digests != nil }

// Signature returns the first header or parameter that looks like a signature, or "".
func (r *Request) Signature() string {
	signature := signatureOf(r.Headers)
	for _, url := range r.URLs {
		signature = cmp.Or(signature, signatureInURL(url))
	}
	return signature
}

// window is the facts around one anchor.
type window struct {
	facts  []fact
	anchor int
	// follows and precedes say that there is another request before it, and after it.
	follows, precedes bool
}

// outwards returns the facts of a kind: first those of the anchor's own value, and then the nearest.
// Where a log has several requests, what names one comes before its headers, and the rest after them.
func (w window) outwards(kind factKind) (found []fact) {
	var own, before, after []fact
	for i, f := range w.facts {
		switch {
		case f.kind != kind:
		case f.at == w.facts[w.anchor].at:
			own = append(own, f)
		case i < w.anchor:
			before = append(before, f)
		default:
			after = append(after, f)
		}
	}
	slices.Reverse(before)
	if kind == urlFact || kind == methodFact || kind == queryFact {
		return slices.Concat(own, before, after)
	}
	return slices.Concat(own, after, before)
}

func (w window) request(log *logtext.Log) *Request {
	r := &Request{Headers: w.headers()}
	if methods := w.outwards(methodFact); methods != nil {
		r.Method = methods[max(0, slices.IndexFunc(methods, func(f fact) bool { return f.certain }))].text
	}
	r.URLs = w.urls(r.Headers)
	r.Bodies = w.bodies(r, strings.Contains(log.Text[:min(len(log.Text), longestContext/64)], "Request method: "))
	if found := w.outwards(timestampFact); found != nil {
		r.Timestamp = found[0].text
	}
	if found := w.outwards(idFact); found != nil {
		r.ID = found[0].text
	}
	for i, f := range w.facts {
		// A client logs its string before it sends, and a server's comes back afterwards.
		if f.kind == quoteFact && (f.quote.Server && (i >= w.anchor || !w.follows) || !f.quote.Server && (i <= w.anchor || !w.precedes)) {
			r.Quotes = append(r.Quotes, *f.quote)
		}
	}
	r.Digests = w.digests()
	w.findTime(r, log)
	return r
}

// headers returns the anchor's, and what other blocks add to those that stand alone.
func (w window) headers() (headers signing.Headers) {
	blocks := slices.DeleteFunc(w.outwards(headersFact), func(f fact) bool { return f.response })
	score := func(f fact) int {
		if signatureOf(f.headers) != "" {
			return signing.MaxHeaders + len(f.headers)
		} else if isResponse(f.headers) {
			return 0
		}
		return len(f.headers)
	}
	slices.SortStableFunc(blocks, func(a, b fact) int { return score(b) - score(a) })
	const complete = 4
	for _, block := range blocks[:min(len(blocks), complete)] {
		if len(headers) >= complete && signatureOf(block.headers) == "" || score(block) == 0 {
			break
		}
		known := headers
		for _, h := range block.headers {
			if !known.Has(h.Name) {
				headers = append(headers, h)
			}
		}
	}
	return headers[:min(len(headers), signing.MaxHeaders)]
}

func isResponse(headers signing.Headers) bool {
	return signatureOf(headers) == "" && !headers.Has("host") && !headers.Has("user-agent") && (headers.Has("date") || headers.Has("server"))
}

func (w window) urls(headers signing.Headers) (urls []string) {
	host := cmp.Or(headers.Get("x-forwarded-host"), headers.Get("host"))
	found, query := w.outwards(urlFact), ""
	if queries := w.outwards(queryFact); queries != nil {
		query = queries[0].text
	}
	// A whole URL is the one that the asker's code saw, so it comes before any that is put together here.
	rank := func(f fact) (n int) {
		for _, counts := range []bool{f.signature() != "", f.certain || host != "", isAbsolute(f.text), strings.Contains(f.text, "?")} {
			if n *= 2; counts {
				n++
			}
		}
		return n
	}
	slices.SortStableFunc(found, func(a, b fact) int { return rank(b) - rank(a) })
	var targets []string
	for _, f := range found {
		u := rawurl.Split(f.text)
		elsewhere := u.Host != "" && host != "" && u.Host != host && u.Host != headers.Get("host")
		if !f.certain && f.signature() == "" && (elsewhere || strings.Contains(f.text, "docs") || u.Host == "aka.ms" || u.Path == "") {
			continue
		}
		if !u.HasQuery && query != "" {
			u = u.WithQuery(query)
		}
		if u.Host == "" && host != "" {
			u.Scheme, u.Host = cmp.Or(until(headers.Get("x-forwarded-proto"), ","), "https"), host
		}
		if !slices.Contains(targets, u.Target()) && len(urls) < mostURLs && len(f.text) < signing.MaxURL {
			urls, targets = append(urls, u.String()), append(targets, u.Target())
		}
	}
	return urls
}

// ContentLength returns the length that some headers give their body, or -1.
func ContentLength(headers signing.Headers) int {
	if n, err := strconv.ParseUint(headers.Get("content-length"), 10, 31); err == nil {
		return int(n)
	}
	return -1
}

// bodies returns the readings of the body. viewer means a page that lays JSON out, as GitHub's list of deliveries does.
func (w window) bodies(r *Request, viewer bool) []Body {
	length, kind, signature := ContentLength(r.Headers), r.Headers.Get("content-type"), ""
	if macs := MACs(signatureOf(r.Headers)); macs != nil {
		signature = macs[0]
	}
	opening := 0 // before its own request line, a body is the last request's
	for _, f := range w.facts[:w.anchor] {
		if w.follows && f.kind == methodFact && f.certain {
			opening = f.at
		}
	}
	var all []candidate
	if length == 0 || length < 0 && slices.Contains([]string{"GET", "HEAD", "DELETE"}, r.Method) {
		all = append(all, candidate{Body: Body{Exact: true}, weight: byForm})
	}
	for _, f := range w.outwards(bodyFact) {
		c := *f.body
		switch {
		case f.response && f.at != w.facts[w.anchor].at, f.at < opening && slices.ContainsFunc(all, func(c candidate) bool { return c.weight >= believed }):
			continue
		case !c.open:
		case length > 0 && length <= len(c.Text) && strings.TrimSpace(until(c.Text[length:min(length+2, len(c.Text))], "\n")) == "":
			c.Text = c.Text[:length]
			c.weight -= byShape // many a text has a line's end there by chance
		default:
			continue
		}
		if !c.Parsed && len(c.Text)+1 == length && c.shape != shapeless && !strings.HasSuffix(c.Text, "\n") {
			c.Text += "\n" // which a log does not show
		}
		if signature != "" && c.shape != formShape && strings.Contains(c.Text, signature) { // it is what holds the request
			c.weight -= byForm
		}
		if len(c.Text) == length {
			c.weight += byLength
		} else if c.member || viewer && c.shape == jsonShape {
			c.Parsed = true
		}
		if f.at == w.facts[w.anchor].at && c.weight >= believed {
			c.weight += slight
		}
		isForm := strings.Contains(kind, "form") || kind == "" && (r.Headers.Has("x-twilio-signature") || strings.Contains(c.Text, "AccountSid="))
		if isForm && c.shape == formShape || strings.Contains(kind, "json") && c.shape == jsonShape {
			c.weight += 2 * byShape
		}
		all = append(all, c)
	}
	return best(all)
}

func best(all []candidate) (bodies []Body) {
	slices.SortStableFunc(all, func(a, b candidate) int { return b.weight - a.weight })
	for _, c := range all {
		c.Unlikely = c.weight < believed
		if len(bodies) < mostBodies && (c.weight != slight || c.shape != shapeless) && !slices.ContainsFunc(bodies, func(b Body) bool { return b.Text == c.Text }) {
			bodies = append(bodies, c.Body)
		}
	}
	return bodies
}

func (w window) digests() (digests []Digest) {
	for i, f := range w.facts {
		if f.kind != digestFact || i < w.anchor && w.follows && f.at != w.facts[w.anchor].at {
			continue
		}
		// Of two spellings of one digest, the longer may have the time, and either the role.
		if at := slices.IndexFunc(digests, func(d Digest) bool { return sameSignature(d.Text, f.text) && max(d.Role, f.role) <= Unnamed }); at >= 0 {
			if digests[at].Role = min(digests[at].Role, f.role); len(f.text) > len(digests[at].Text) {
				digests[at].Text = f.text
			}
		} else if d := (Digest{Text: f.text, Role: f.role}); len(digests) < mostDigests && !slices.Contains(digests, d) {
			digests = append(digests, d)
		}
	}
	sortByRole(digests)
	return digests
}

// findTime takes the server's word for the time, or else the log's.
func (w window) findTime(r *Request, log *logtext.Log) {
	if len(w.facts) == 0 {
		return
	}
	at := w.facts[w.anchor].at
	for _, f := range w.facts[w.anchor:] {
		if date := f.headers.Get("date"); date != "" && isResponse(f.headers) {
			f.time, f.response = logtext.ZonedTime(date), true
		}
		if f.response && !f.time.IsZero() {
			r.Received = f.time
			return
		}
	}
	for _, f := range w.outwards(timeFact) {
		if f.at == at || f.response && !w.follows || f.at < at && !strings.Contains(log.Text[max(f.at, at-longestContext):at], "\n") {
			r.Received = f.time
			return
		}
	}
	r.Received = log.TimeAt(at)
}
