package wording

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/explain"
)

var outcomes = map[explain.Outcome]string{
	explain.Valid: "Valid", explain.Explained: "Cause found", explain.Incomplete: "More is needed", explain.Unexplained: "No cause found",
}

// Outcome names the kind of an answer.
func Outcome(a *state.Answer) string {
	if slices.ContainsFunc(a.Missing, NeedsPublicKey) {
		return "Cannot be checked here"
	}
	return outcomes[a.Outcome]
}

// NeedsPublicKey reports whether a gap is one that no secret can fill.
func NeedsPublicKey(gap explain.Gap) bool { return gap.Code == "public-key" }

// LesserCauses says each mistake and its fix, but for those of the cause that an answer leads with.
func LesserCauses(a *state.Answer) (sentences []string) {
	for i, c := range a.Causes {
		for _, m := range c.Mistakes {
			if i > 0 || a.Outcome != explain.Explained {
				sentences = append(sentences, m.Explanation+" "+m.Fix)
			}
		}
	}
	return sentences
}

// Fact is a few words beside an answer.
type Fact struct {
	// Kind holds the word "sure" or "unsure" where the fact is about proof.
	Kind, Text string
	// About and Value say the same as a property of explain's result, if they are set.
	About, Value string
}

// Secret says whether the secret is proved right.
func Secret(right bool) Fact {
	if right {
		return Fact{"sure", "Secret proved right", "secret", "right"}
	}
	return Fact{"unsure", "Secret not proved", "secret", "unknown"}
}

// Facts say whether the secret is proved right, whose side is at fault, and how sure that is.
func Facts(a *state.Answer) []Fact {
	if slices.ContainsFunc(a.Missing, NeedsPublicKey) {
		return nil
	}
	facts := []Fact{Secret(a.SecretRight)}
	if a.Outcome == explain.Explained && len(a.Causes) > 0 {
		if a.Causes[0].Mistakes[0].ID == "key.other-secret" {
			facts[0] = Fact{"sure", "Your other secret proved right", "secret", "unknown"}
		}
		side := map[diagnose.Side]string{diagnose.Signer: "The sender's side", diagnose.Verifier: "The receiver's side", diagnose.Transit: "Changed on the way"}[a.Fault]
		if a.Fault == a.Side {
			side = "Your side"
		}
		facts = append(facts, Fact{"side", cmp.Or(side, "Side not known"), "fault", string(a.Fault)})
		// Where the signature fits, a cause such as its age is plain to see, and has no computation to confirm it.
		if a.Causes[0].Confidence == diagnose.Confirmed {
			facts = append(facts, Fact{Kind: "proof sure", Text: "Confirmed byte for byte"})
		} else if !a.SecretRight {
			facts = append(facts, Fact{Kind: "proof unsure", Text: "Unconfirmed"})
		}
	}
	if !a.GoodUntil.IsZero() {
		facts = append(facts, Fact{Kind: "open", Text: "Age not checked"})
	}
	return facts
}

// Age speaks of a request whose age was not checked, and is "" for any other.
func Age(a *state.Answer, now time.Time) string {
	if a.GoodUntil.IsZero() {
		return ""
	}
	text := "Nothing here says when it arrived. It was good until " + UTC(a.GoodUntil) + "."
	if now.After(a.GoodUntil) {
		text += " Sent now, it would be refused as too old."
	}
	return text
}

// Columns name the two sides of a difference: what gives the request's signature, and what is computed here.
type Columns struct{ Theirs, Computed string }

var signerColumns = Columns{"As you signed it", "By the rule"}

// CauseColumns are those of an answer's Differences.
func CauseColumns(a *state.Answer) Columns {
	switch {
	case a.OwnDigest:
		return Columns{"As your code signed it", "As the sender signed it"}
	case a.Side == diagnose.Signer:
		return signerColumns
	case a.Fault == diagnose.Signer:
		return Columns{"As the sender signed it", "By the rule"}
	case a.Scheme == "" || strings.Contains(a.Name, " "): // a longer name is a product's or a standard's, not a sender's
		return Columns{"As the sender signed it", "As pasted"}
	}
	return Columns{"As " + a.Name + " signed it", "As pasted"}
}

// StringColumns are those of an answer's Compared.
func StringColumns(a *state.Answer) Columns {
	switch {
	case a.ServersString:
		return Columns{"As the server expects it", "As you signed it"}
	case a.Side == diagnose.Verifier:
		return Columns{"Your string", "From the request"}
	}
	return signerColumns
}
