// Package diagnose says why a signature is wrong, and proves it by making the
// same mistakes and arriving at the same signature.
//
// It is a tool for the holder of the secret. Its running time depends on the
// secret and its results give the right signature away, so a server must not
// offer it to those whose requests it verifies.
package diagnose

import (
	"maps"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// Run verifies a request and, where its signature is wrong, tries every known
// mistake and every two together, each under every wrong output encoding. It
// fails where Verify does, and with the error of Options.Progress.
func Run(r *recipe.Recipe, req signing.Request, inputs signing.Inputs, options Options) (*Result, error) {
	if options.Signature == "" {
		req, options.Signature = unwrap(r, req, inputs)
	}
	w := &work{progress: options.Progress, budget: unlimited}
	verdict, err := r.Verify(req, inputs, signing.VerifyOptions{Now: options.Now, Signature: options.Signature,
		Progress: func(int, int) error { w.report(); return w.err }})
	if err != nil {
		return nil, err
	}
	reading, err := r.Read(req, inputs)
	if err != nil {
		return nil, err
	}
	if signature := strings.TrimSpace(options.Signature); signature != "" {
		reading.Signatures, reading.Values[recipe.SignatureValue] = []string{signature}, signature
	}
	result := &Result{Verdict: verdict}
	if searches := plan(r, reading, inputs, verdict, w); searches != nil {
		for _, other := range reading.Others {
			searches = append(searches, plan(r, other, inputs, verdict, w)...)
		}
		result.find(searches, options, w)
	}
	if w.err == nil {
		options.Progress = func(int, int) error { w.report(); return w.err }
		result.Comparison = compare(r, reading, verdict, options)
	}
	if w.err != nil {
		return nil, w.err
	}
	if cause, ok := result.Comparison.cause(); ok && (len(result.Causes) == 0 || result.Causes[0].Confidence != Confirmed) {
		result.Causes, result.RuledOut, result.Next = append([]Cause{cause}, result.Causes...), nil, nil
	}
	// Guesses from the signature's shape add nothing to a cause that reproduces it.
	reproduced := len(result.Causes) > 0 && result.Causes[0].Confidence == Confirmed
	result.Causes = append(result.Causes, slices.DeleteFunc(findings(r, reading, verdict, options), func(c Cause) bool {
		return reproduced && slices.Contains([]string{"algorithm.length", "encoding.other", "encoding.malformed"}, c.Mistakes[0].ID)
	})...)
	return result, nil
}

// unwrap takes out of its header a signature that is broken into lines, which no
// request can carry, so that it is diagnosed rather than refused.
func unwrap(r *recipe.Recipe, req signing.Request, inputs signing.Inputs) (signing.Request, string) {
	for _, f := range r.Fields {
		value := strings.TrimSpace(req.Headers.Get(f.Name))
		if f.In != recipe.InHeader || !f.Holds(recipe.SignatureValue) || !strings.Contains(value, "\n") {
			continue
		}
		mended, oneLine := req, strings.NewReplacer("\r", "", "\n", "").Replace(value)
		mended.Headers = req.Headers.With(f.Name, oneLine)
		if reading, err := r.Read(mended, inputs); err == nil && len(reading.Signatures) == 1 {
			if before, ok := strings.CutSuffix(oneLine, reading.Signatures[0]); ok && strings.HasPrefix(value, before) {
				return mended, value[len(before):]
			}
		}
	}
	return req, ""
}

// plan returns a search for each set of values that the service would accept,
// or none if there is no wrong signature to explain.
func plan(r *recipe.Recipe, reading *recipe.Reading, inputs signing.Inputs, verdict *signing.Verdict, w *work) []*search {
	if len(reading.Signatures) == 0 || len(verdict.Steps) == 0 && r.HasMAC() {
		return nil
	}
	sets := []map[string]string{reading.Values}
	if !r.HasMAC() {
		sets = credentials(reading.Values, inputs, verdict)
	} else if verdict.Signature == signing.Match || verdict.Signature == signing.Mismatch && verdict.Given == verdict.Expected {
		return nil // a right signature is a mismatch only by a check, whose warning is the finding
	}
	var searches []*search
	for _, values := range sets {
		searches = append(searches, &search{graph: newGraph(r, reading.Request, values, w)})
	}
	for _, input := range r.Inputs {
		for _, s := range searches {
			for _, choice := range input.Choices {
				if input.AnyChoice && s.named[input.ID] != nil && choice.Value != s.values[input.ID] {
					searches = append(searches, &search{graph: newGraph(r, reading.Request, with(s.values, input.ID, choice.Value), w)})
				}
			}
		}
	}
	for _, s := range searches {
		s.idFromSignature = !r.HasMAC() && s.values[recipe.KeyIDValue] != inputs[recipe.KeyIDValue]
		s.target = newTarget(s.graph, reading.Signatures)
	}
	return searches
}

// credentials returns the values for a scheme that sends its keys. Verifying
// takes the key's identifier from them, whatever stands in its place.
func credentials(values map[string]string, inputs signing.Inputs, verdict *signing.Verdict) []map[string]string {
	sent, given := values[recipe.KeyIDValue], inputs[recipe.KeyIDValue]
	if given == "" && verdict.Signature != signing.Match {
		sent = looseID(values[recipe.SignatureValue])
		values = with(values, recipe.KeyIDValue, sent)
	}
	own := with(values, recipe.KeyIDValue, given)
	switch {
	case sent == values[recipe.SecretValue] && sent != given:
		return []map[string]string{own}
	case verdict.Signature == signing.Match:
		return nil
	case given == "" || given == sent:
		return []map[string]string{values}
	}
	return []map[string]string{own, values}
}

// looseID reads the key's identifier from credentials that may be wrapped or in UTF-16.
func looseID(credentials string) string {
	if !strings.Contains(credentials, ":") {
		credentials = string(looseBase64(rawurl.Unescape(bare(credentials)), true))
	}
	id, _, found := strings.Cut(strings.ReplaceAll(credentials, "\x00", ""), ":")
	if !found {
		return ""
	}
	return strings.TrimPrefix(strings.TrimPrefix(id, "\uFEFF"), "\xff\xfe")
}

func with(values map[string]string, id, value string) map[string]string {
	values = maps.Clone(values)
	values[id] = value
	return values
}

// find runs the searches side by side, the smallest explanations first.
func (result *Result) find(searches []*search, options Options, w *work) {
	phase := func(budget int64, run func(*search) bool) bool {
		w.budget = budget
		i := slices.IndexFunc(searches, run)
		if result.Tried = w.tried; i >= 0 && searches[i].cause != nil {
			result.Causes = []Cause{*searches[i].cause}
		}
		return i >= 0
	}
	if phase(unlimited, (*search).none) {
		return
	}
	for _, s := range searches {
		s.common = s.mistakes(options)
		alone, paired := s.sweepSize()
		n := len(s.common)
		w.total += n*(n+1)/2 + alone + n*paired
	}
	if phase(singleBudget, (*search).singles) {
		return
	}
	singlesCut := w.skipped
	if phase(pairBudget, (*search).pairs) {
		return
	}
	pairsCut := w.skipped
	if phase(w.budget, (*search).sweepPairs) {
		return
	}
	switch {
	case singlesCut:
		result.CutShort = "The request is too large to try everything: some single mistakes that rewrite or hash it again were left untried, and so were their pairs."
	case pairsCut:
		result.CutShort = "Every single mistake was tried, but the request is too large to try every pair of them."
	}
	result.RuledOut, result.Next = searches[0].ruledOut(singlesCut, pairsCut), searches[0].next(options)
}
