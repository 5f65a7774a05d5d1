package diagnose

import (
	"cmp"
	"slices"
	"strings"
)

// likeliest are the mistakes that go first where not all can be tried, each before the next.
const likeliest = ` newline.added newline.lost body.json-compact body.left-out key.not-decoded key.decoded key.empty url.http url.https
	url.proxy body.json-spaced body.json-indent-2 key.undefined key.prefix-cut key.space-given key.quotes-given field.left-out
	url.query-left-out url.trailing-slash-added url.trailing-slash-lost url.port-lost body.form-raw body.form-unsorted body.json-indent-4
	body.json-stringify body.json-python body.json-php body.json-go newline.crlf newline.lf algorithm.hmac `

// putLikeliestFirst orders the edits by what they cost for their likelihood, if
// together they would cost more than an allowance. Otherwise they keep their order.
func (s *search) putLikeliestFirst(allowance int64) {
	above, total := map[*node]int64{}, int64(0)
	for _, e := range s.common {
		if _, known := above[e.node]; !known {
			above[e.node] = s.priceAbove(e.node)
		}
		e.turn = above[e.node]
		if e.args != nil {
			e.turn += e.node.price
		}
		if e.apply != nil {
			e.turn += e.price(cmp.Or(e.from, e.node).right.value)
		}
		total += e.turn
	}
	if total <= allowance {
		return
	}
	ids := strings.Fields(likeliest)
	for _, e := range s.common {
		rarity := slices.Index(ids, e.id)
		if rarity < 0 {
			rarity = 10 * len(ids)
		}
		e.turn *= int64(1 + rarity)
	}
	slices.SortStableFunc(s.common, func(a, b *edit) int { return cmp.Compare(a.turn, b.turn) })
}

// priceAbove is what it costs to compute anew all that depends on a node.
func (s *search) priceAbove(changed *node) (price int64) {
	for _, n := range s.nodes[changed.index+1:] {
		if n.dependsOn(changed) {
			price += nodePrice + n.price
		}
	}
	return price
}
