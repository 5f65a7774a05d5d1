package diagnose

import (
	"bytes"
	"slices"

	"github.com/signwright/signwright/signing"
)

// Parameters that were sorted after signing can have had any order. These are
// the most whose every order is tried: in a pair, and alone.
const (
	pairedParams = 4
	sweptParams  = 6
)

// sweepOrders yields each other order of the query and of a form body.
func (g *graph) sweepOrders(yield func(e *edit, pairs bool) bool) {
	// The signature's own parameters do not count where the scheme removes them.
	query, needed := g.url, map[*node]bool{}
	g.begin()
	g.collect(g.root, nil, nil, map[string]signing.Parts{}, needed)
	for _, n := range g.each("without-params") {
		if needed[n] {
			query = n
		}
	}
	for _, n := range []*node{query, g.body} {
		id, text := "url.query-reordered", g.rightValue(n).Bytes()
		start := bytes.IndexByte(text[:min(len(text), smallValue)], '?') + 1
		if n == g.body {
			id, start = "body.form-reordered", 0
		}
		if !g.root.dependsOn(n) || len(text) > smallValue || n == query && start == 0 || bytes.ContainsAny(text, "\"\n") {
			continue
		}
		count := bytes.Count(text[start:], []byte("&")) + 1
		orders := 1
		for i := 2; i <= count && count <= sweptParams; i++ {
			orders *= i
		}
		for order := 1; order < orders; order++ {
			e := &edit{node: n, id: id, apply: func(b []byte) []byte { return reordered(b, n == query, order) }}
			if !yield(e, count <= pairedParams) {
				return
			}
		}
	}
}

// reordered returns text with its parameters in the order that has a number.
func reordered(text []byte, afterPath bool, order int) []byte {
	start := 0
	if afterPath {
		start = bytes.IndexByte(text, '?') + 1
	}
	params := bytes.Split(text[start:], []byte("&"))
	for i := range params {
		left := len(params) - i
		j := i + order%left
		params[i], params[j], order = params[j], params[i], order/left
	}
	return slices.Concat(text[:start], bytes.Join(params, []byte("&")))
}
