package explain

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/recipe"
)

// serverDiffers sets the string that was signed against the server's. It returns
// no cause if they are equal, and reports whether there were two to compare.
// Where they differ, that is the answer's comparison, unless the asker gave a string for it.
func (in *inquiry) serverDiffers(a *Answer, p *proof) (differs *diagnose.Cause, compared bool) {
	var sentences []string
	for _, q := range []*evidence.Quote{in.quote(true), in.quoteOf(true, evidence.AWSMessage)} {
		if q == nil || sentences != nil {
			continue
		}
		step := p.steps.Get(recipe.MessageStep)
		if q.Kind == evidence.AWSCanonical {
			step = p.steps.Get(canonicalStep)
		}
		if signed := string(step.Bytes()); step.ID != "" && (!step.Parts.Secret() || q.Kind != evidence.AnyString) {
			// A log that has lost the line feeds cannot show a difference in them.
			if compared = true; signed != q.Text && (strings.Contains(q.Text, "\n") || !sameWords(signed, q.Text)) {
				sentences = in.differences(p.reading, q.Kind, signed, q.Text, "the server's string")
				if len(in.TheirMessage) == 0 {
					a.Comparison = in.comparison(p.reading, step, q.Text, sentences)
				}
			}
		}
	}
	if sentences == nil {
		return nil, compared
	}
	m := diagnose.Mistake{ID: "string.server-differs", Explanation: strings.Join(sentences, " "),
		Fix: "Sign the request as the server receives it: make your string the same as the server's."}
	fault, headline := diagnose.Signer, "The server expects another string than the one that you signed."
	if p.quote == nil && p.causes == nil && p.rule == nil {
		fault, headline = diagnose.Transit, "The request changed after it was signed."
		m.Fix = "The signature is right for the request as it is shown. Find what changes it, such as your HTTP client or a proxy, or sign it as it arrives."
	}
	c := cause(fault, headline, m, p.steps)
	return &c, true
}

// comparison finds the first byte in which a server's string departs from a step that was signed.
func (in *inquiry) comparison(r *reading, step signing.Step, text string, sentences []string) *diagnose.Comparison {
	theirs := r.scheme.Redactor(r.request, in.Inputs).Mark(signing.Parts{{Bytes: []byte(text)}})
	c := &diagnose.Comparison{Theirs: theirs, Step: step.ID, Fault: "message", Explanation: strings.Join(sentences, " ")}
	for _, part := range step.Parts {
		c.Field = cmp.Or(part.Label, c.Field, step.Label)
		for _, b := range part.Bytes {
			if c.Offset == len(text) || text[c.Offset] != b {
				return c
			}
			c.Offset++
		}
	}
	return c
}

// ruleDiffers shows where a mistake lies, in the strings whose lines have names and that no server has quoted.
func (in *inquiry) ruleDiffers(p *proof) []string {
	kind, step := evidence.AWSCanonical, canonicalStep
	if p.scheme.ID == azureStorage {
		kind, step = evidence.AzureStorage, recipe.MessageStep
	} else if p.scheme.ID != awsV4 {
		return nil
	}
	signed, right := p.steps.Get(step), p.verdict.Steps.Get(step)
	if in.quote(true) != nil || signed.ID == "" || right.ID == "" {
		return nil
	}
	return in.differences(p.reading, kind, string(signed.Bytes()), string(right.Bytes()), "the right string")
}

// differences names the first few lines in which two strings differ.
func (in *inquiry) differences(r *reading, kind evidence.QuoteKind, signed, expected, whose string) (sentences []string) {
	const most = 3
	redactor := r.scheme.Redactor(r.request, in.Inputs)
	ours, theirs := strings.Split(signed, "\n"), strings.Split(expected, "\n")
	for i, j := 0, 0; (i < len(ours) || j < len(theirs)) && len(sentences) < most; {
		name := ""
		if j < len(theirs) {
			name = lineName(kind, theirs, j)
		}
		show := func(text string) string { return shown(name, in.redact(redactor.Text(text))) }
		place := "line " + strconv.Itoa(j+1) + name
		switch surplus := len(ours) - i - (len(theirs) - j); {
		case i < len(ours) && j < len(theirs) && ours[i] == theirs[j]:
			i, j = i+1, j+1
		case j == len(theirs) || surplus > 0 && slices.Contains(ours[i+1:], theirs[j]):
			name = lineName(kind, ours, i)
			sentences = append(sentences, "You signed "+blankOr(show(ours[i]), ours[i])+" as line "+strconv.Itoa(i+1)+", which "+whose+" does not have.")
			i++
		case i == len(ours) || surplus < 0 && slices.Contains(theirs[j+1:], ours[i]):
			sentences = append(sentences, "You did not sign "+blankOr(show(theirs[j]), theirs[j])+", which is "+place+" of "+whose+".")
			j++
		default:
			our, their, where := differingParameter(ours[i], theirs[j])
			sentences = append(sentences, "In "+place+", "+whose+" has "+show(their)+where+", and you signed "+show(our)+".")
			i, j = i+1, j+1
		}
	}
	return sentences
}

func blankOr(text, line string) string {
	if line == "" {
		return "an empty line"
	}
	return text
}

// lineName says in brackets what a line of a string holds, or returns "".
func lineName(kind evidence.QuoteKind, lines []string, i int) string {
	var opening, closing []string
	switch kind {
	case evidence.AWSCanonical:
		opening, closing = []string{"the method", "the path", "the query"}, []string{"the signed headers", "the hash of the body"}
	case evidence.AWSMessage:
		opening = []string{"the algorithm", "the time", "the date, region and service", "the hash of the canonical request"}
	case evidence.AzureStorage:
		opening = append([]string{"the method"}, azureHeaders...)
	case evidence.S3V2:
		opening, closing = []string{"the method", "Content-MD5", "Content-Type", "the date"}, []string{"the path and its sub-resources"}
	case evidence.Pusher:
		opening = []string{"the method", "the path", "the query"}
	default:
	}
	name, _, named := strings.Cut(lines[i], ":")
	switch fromEnd := len(lines) - i; {
	case i < len(opening):
		name = opening[i]
	case fromEnd <= len(closing):
		name = closing[len(closing)-fromEnd]
	case strings.HasPrefix(lines[i], "/"):
		name = "the path"
	case !named || !rawurl.IsToken(name) || len(name) > longestShown || name[0] < 'A' || strings.Contains(name, "`"):
		return ""
	}
	return " (" + name + ")"
}

// differingParameter narrows two long lines of parameters to the first that differs.
func differingParameter(ours, theirs string) (our, their, where string) {
	separator := "&"
	if strings.Count(theirs, "%26") > strings.Count(theirs, "&") { // they were escaped once more
		separator = "%26"
	}
	a, b := strings.Split(ours, separator), strings.Split(theirs, separator)
	if max(len(ours), len(theirs)) <= longestShown || len(b) == 1 {
		return ours, theirs, ""
	}
	i := 0
	for i < len(a) && i < len(b) && a[i] == b[i] {
		i++
	}
	return append(a, "")[i], append(b, "")[i], " as parameter " + strconv.Itoa(i+1)
}

const longestShown = 100

// shown returns a stranger's text, fit to stand in a sentence.
func shown(name, text string) string {
	label, _, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(text, "=", ":")), ":")
	switch {
	case text == "":
		return "nothing"
	case slices.ContainsFunc([]string{"token", "secret", "password", "cookie", "authorization", "-key"}, func(word string) bool {
		return strings.Contains(strings.ToLower(name), word) || strings.Contains(label, word) && !strings.ContainsAny(label, "; ")
	}):
		return "a value that may be secret"
	}
	var kept []rune
	for _, c := range text {
		if len(kept) >= longestShown {
			kept = append(kept, '…')
			break
		}
		if escaped := strconv.QuoteRune(c); !strconv.IsPrint(c) {
			kept = append(kept, []rune(escaped[1:len(escaped)-1])...)
		} else if c == '`' {
			kept = append(kept, '\'')
		} else {
			kept = append(kept, c)
		}
	}
	return "`" + string(kept) + "`"
}
