package rewrite

import (
	"slices"
	"strings"
)

// site is a value that a printer may have changed, and what it may have been.
type site struct {
	node        *node
	token, what string
}

const mostSites = 400

// doubtfulSites returns the sites of a document. Those of one value are next to each other.
func doubtfulSites(n *node, untyped bool) (sites []site) {
	add := func(token, what string) {
		if token != n.token && !slices.ContainsFunc(sites, func(s site) bool { return s.token == token }) {
			sites = append(sites, site{n, token, what})
		}
	}
	c := n.token[0]
	isNumber := c == '-' || '0' <= c && c <= '9'
	switch {
	case c == '{' && len(n.items) == 0:
		add("[", "`[]` for `{}`")
	case c == '[' && len(n.items) == 0:
		add("{", "`{}` for `[]`")
	case isNumber && isInteger(n.token):
		add(n.token+".0", "`.0` after a whole number")
		add(n.token+".00", "two decimals")
	case isNumber:
		add(jsNumbers.spell(n.token), "a number in its shortest form")
		if _, fraction, _ := strings.Cut(n.token, "."); len(fraction) == 1 {
			add(n.token+"0", "two decimals")
		}
		add(pythonNumbers.spell(n.token), "a number as Python writes it")
	}
	if untyped {
		// PHP's print_r shows true as 1, and false and null as nothing.
		switch n.token {
		case `""`:
			add("null", "`null` where the log shows nothing")
			add("false", "`false` where the log shows nothing")
		case "1":
			add("true", "`true` where the log shows 1")
		}
		if c != '"' && c != '{' && c != '[' {
			add(`"`+n.token+`"`, "a string where the log shows no quotes")
		}
	}
	for _, item := range n.items {
		if len(sites) < mostSites {
			sites = append(sites, doubtfulSites(item, untyped)...)
		}
	}
	return sites
}

// swap puts the site's token in its node, or back, and returns how much the document grows.
func (s *site) swap() int {
	s.node.token, s.token = s.token, s.node.token
	return len(s.node.token) - len(s.token)
}

// changeAll makes each kind of change at all its sites, as one parser would have it.
func (s *speller) changeAll(sites []site) {
	var done []string
	for _, first := range sites {
		if slices.Contains(done, first.what) {
			continue
		}
		done = append(done, first.what)
		swapAll := func() (growth int) {
			for i := range sites {
				if sites[i].what == first.what {
					growth += sites[i].swap()
				}
			}
			return growth
		}
		s.write(swapAll(), ", with "+first.what)
		swapAll()
	}
}

// change makes each choice of so many changes, in a document that has grown already.
func (s *speller) change(sites []site, count, growth int) {
	for i := 0; i+count <= len(sites) && s.going(); i++ {
		rest := sites[i+1:]
		for len(rest) > 0 && rest[0].node == sites[i].node {
			rest = rest[1:]
		}
		if grown := growth + sites[i].swap(); count == 1 {
			s.write(grown, ", with "+sites[i].what)
		} else {
			s.trees++
			s.change(rest, count-1, grown)
		}
		sites[i].swap()
	}
}
