package cli

import (
	"slices"
	"strings"
)

// flagAdvice puts a command's flags into the library's advice, which speaks of what has a control on the page.
// That advice has no codes, so each key is a phrase of it. TestAdviceNamesEveryFlag fails for one that is no longer said.
type flagAdvice map[string]string

var (
	// searchAdvice is for the search for a rule, which explain and discover both make.
	searchAdvice = flagAdvice{
		"give it as a further input":   "give it with --input name=value",
		"give the signature by itself": "give the signature with --signature",
	}
	explainAdvice = flagAdvice{
		"give them too, and":             "give them with --other-secrets, and",
		"it computes, and give that too": "it computes, and give that with --computed",
		"Name the scheme,":               "Name the scheme with --scheme,",

		"the sender's as the signature, or your own as the computed digest": "the sender's with --signature, or your own with --computed",
	}
	discoverAdvice = flagAdvice{
		"is signed, give that too": "is signed, give that with --message",
		"give another request":     "put another request in the file",
	}
	// listenAdvice points to explain for what only that can be given.
	listenAdvice = flagAdvice{
		"give them too, and":             "save the request with --save and give them to `signwright explain --other-secrets`, and",
		"it computes, and give that too": "it computes, and give that to `signwright explain --computed`",
	}
)

func withFlags(advice []string, tables ...flagAdvice) []string {
	advice = slices.Clone(advice)
	for _, table := range tables {
		for phrase, withFlag := range table {
			for i := range advice {
				advice[i] = strings.ReplaceAll(advice[i], phrase, withFlag)
			}
		}
	}
	return advice
}
