package diagnose

import (
	"github.com/signwright/signwright/internal/wire/rewrite"
	"github.com/signwright/signwright/signing/recipe"
)

// mistakes returns the edits that can be made in a graph. Their order decides
// between two that give the same bytes, and which go untried for lack of time.
func (g *graph) mistakes(options Options) []*edit {
	l := &edits{graph: g}
	l.canonicalMistakes()
	l.keyedHashes()
	l.lastLineFeeds()
	l.keyMistakes()
	l.lineEndings()
	l.listOrders()
	l.listReadings()
	l.bodyMistakes()
	l.caseMistakes()
	l.otherChoices()
	l.urlMistakes()
	l.proxies()
	l.componentLines()
	l.innerEncodings()
	l.algorithms()
	l.requestFields()
	l.timeMistakes()
	l.emptiedFields()
	l.joinedFields()
	l.listFilters()
	l.listWritings()
	l.terminators()
	charsets := rewrite.Charsets(options.Normalize)
	for _, n := range append(l.texts(), l.UsedValue(recipe.SecretValue)) {
		l.variants(n, charsets)
	}
	l.helperMistakes(charsets)
	stillSigned := map[*node][]bool{}
	for _, e := range l.list {
		if e.Replace || e.From != nil {
			if stillSigned[e.Node] == nil {
				stillSigned[e.Node] = g.Avoiding(g.root, e.Node)
			}
			e.stillSigned = stillSigned[e.Node]
		}
	}
	return l.list
}
