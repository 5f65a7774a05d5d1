package diagnose

import (
	"cmp"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/rewrite"
	"github.com/signwright/signwright/signing/recipe"
)

func (l *edits) urlMistakes() {
	l.ownParameters()
	for _, n := range l.each("below-path") {
		l.at(n, "url.base-path-kept", skipped(n))
	}
	l.urlParts()
	l.variants(l.URL, rewrite.URLs())
	for segments := 1; segments <= 3; segments++ {
		l.at(l.URL, "url.base-path-cut", urlEdit(func(u rawurl.URL) string {
			if pieces := strings.SplitN(u.Path, "/", segments+2); len(pieces) == segments+2 {
				u.Path = "/" + pieces[segments+1]
			}
			return u.String()
		}), []string{"segment", "2 segments", "3 segments"}[segments-1])
	}
	for _, base := range []string{"/api", "/v1", "/api/v1"} {
		l.at(l.URL, "url.base-path-added", urlEdit(func(u rawurl.URL) string {
			u.Path = base + u.Path
			return u.String()
		}), "`"+base+"`")
	}
	for _, n := range l.each("join-pairs") {
		if source := l.source(n); source.Op.Name == "params" && l.kindOf(n) == parameters && l.isEncoded(n) {
			sorted := rewritten(sortedAsSent)
			sorted.From = source.Args[0]
			l.at(n, "url.step-skipped", sorted, "decoding and then percent-encoding", l.name(sorted.From))
		}
	}
	// Whatever else a recipe does to a single value can be forgotten.
	for _, n := range l.signed {
		if n.Kind == program.Operation && len(n.Args) == 1 && n.Setting == nil && !n.List && !n.Args[0].List &&
			!slices.Contains([]string{"lower", "upper", "without-params", "json"}, n.Op.Name) {
			id := "field.step-skipped"
			if n.DependsOn(l.URL) {
				id = "url.step-skipped"
			}
			l.at(n, id, skipped(n), "`"+n.Op.Name+"`", l.name(n))
		}
	}
}

// sortedAsSent sorts a query by name and value, and leaves each as it is spelt.
func sortedAsSent(query string) string {
	params := rawurl.Fields(query)
	slices.SortFunc(params, func(a, b string) int {
		nameA, _, _ := strings.Cut(a, "=")
		nameB, _, _ := strings.Cut(b, "=")
		return cmp.Or(cmp.Compare(nameA, nameB), cmp.Compare(a, b))
	})
	return rawurl.Join(params)
}

func urlEdit(f func(rawurl.URL) string) change {
	return rewritten(func(text string) string { return f(rawurl.Split(text)) })
}

// urlParts signs one part of the URL in the place of another.
func (l *edits) urlParts() {
	whole := func(u rawurl.URL) string { return u.String() }
	path := func(u rawurl.URL) string { return u.Path }
	other := func(n *node, id, name string, pick func(rawurl.URL) string) {
		e := urlEdit(pick)
		e.From = l.URL
		l.at(n, id, e, name, l.name(n))
	}
	for _, n := range l.each("url") {
		other(n, "url.other-part", "the path and query", rawurl.URL.Target)
		other(n, "url.other-part", "the path alone", path)
		other(n, "url.other-part", "a URL with no scheme", func(u rawurl.URL) string { return u.Host + u.Target() })
		other(n, "url.other-part", "a path with no leading slash", func(u rawurl.URL) string { return strings.TrimPrefix(u.Target(), "/") })
	}
	for _, n := range l.each("target", "path") {
		if n.Op.Name == "path" {
			other(n, "url.full", "the full URL", func(u rawurl.URL) string { return u.WithQuery("").String() })
			other(n, "url.other-part", "the path and query", rawurl.URL.Target)
		}
		other(n, "url.full", "the full URL", whole)
		other(n, "url.other-part", "the host and path", func(u rawurl.URL) string {
			if n.Op.Name == "path" {
				return u.Host + u.Path
			}
			return u.Host + u.Target()
		})
	}
	for _, n := range l.each("below-path", "target", "path") {
		l.at(n, "url.leading-slash", rewritten(func(text string) string { return strings.TrimPrefix(text, "/") }))
	}
	for _, n := range l.each("query") {
		l.at(n, "url.question-mark-kept", change{Before: "?"})
	}
	for _, n := range l.each("target", "url", "without-params") {
		l.at(n, "url.question-mark-lost", rewritten(func(text string) string { return strings.Replace(text, "?", "", 1) }))
		if !strings.Contains(l.Request.URL, "?") {
			l.at(n, "url.question-mark-kept", change{After: "?"})
		}
	}
}

// ownParameters signs the URL with more or fewer of the scheme's own parameters.
func (l *edits) ownParameters() {
	var sent, signatures []string
	query := rawurl.Split(l.Request.URL).Query
	for _, f := range fields.Of(l.Recipe) {
		id := ""
		if t := f.Template(); len(t) == 3 && t[0]+t[2] == "" {
			id = t[1]
		}
		switch {
		case f.In != recipe.InQuery:
		case f.Holds(recipe.SignatureValue):
			signatures = append(signatures, f.Name)
		case len(rawurl.Values(query, f.Name)) > 0:
			sent = append(sent, f.Name)
			l.at(l.URL, "url.added-after-signing", without(f.Name), "`"+f.Name+"`")
		case l.Values[id] != "" && id != recipe.TimeValue:
			l.at(l.URL, "url.parameter-not-sent", urlEdit(func(u rawurl.URL) string {
				return u.WithQuery(rawurl.With(u.Query, f.Name, l.Values[id])).String()
			}), "`"+f.Name+"`")
		}
	}
	if len(sent) > 1 {
		l.at(l.URL, "url.added-after-signing", without(sent...), "each of the scheme's own parameters")
	}
	for _, n := range l.each("without-params") {
		e := without(signatures...)
		e.From = n.Args[0]
		l.at(n, "url.parameters-left-in", e)
		for _, name := range signatures {
			e := queryEdit(func(query string) string { return rawurl.With(query, name, "") })
			e.From = n.Args[0]
			l.at(n, "url.parameters-left-in", e)
		}
	}
}

func without(names ...string) change {
	return queryEdit(func(query string) string {
		for _, name := range names {
			query = rawurl.Without(query, name)
		}
		return query
	})
}

// queryEdit rewrites the query of a URL, or of a path and query.
func queryEdit(f func(string) string) change {
	return rewritten(func(text string) string {
		path, query, _ := strings.Cut(text, "?")
		return strings.TrimSuffix(path+"?"+f(query), "?")
	})
}
