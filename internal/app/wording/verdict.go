package wording

import (
	"slices"
	"time"

	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
)

// Verdict says a verdict in a line, and gives its tone: "good", "mixed" or "bad".
func Verdict(v *signing.Verdict) (tone, text string) {
	switch rule, broken := verdicts.BrokenRule(v); {
	case broken && rule.Code == verdicts.BodyMismatch:
		return "bad", "Mismatch: the body differs from the one that was signed"
	case broken:
		return "bad", "Mismatch: the signature is right, but the request breaks a rule"
	case v.Signature == signing.Missing:
		return "bad", "Missing: the request carries no signature"
	case v.Signature == signing.Malformed:
		return "bad", "Malformed: this is not the form that the signature takes"
	case v.Signature == signing.Mismatch:
		return "bad", "Mismatch: the signature is wrong"
	case v.Freshness == signing.Stale:
		return "mixed", "The signature matches, but the request is stale"
	case v.Freshness == signing.Future:
		return "mixed", "The signature matches, but the request is dated in the future"
	case slices.ContainsFunc(v.Warnings, func(w signing.Warning) bool { return w.Refusal }):
		return "mixed", "The signature matches, but the service may still refuse it"
	}
	return "good", "The signature matches"
}

// Freshness sets the request's age against the window.
func Freshness(v *signing.Verdict, now time.Time) string {
	if v.Time.Nanosecond() == 0 {
		now = now.Truncate(time.Second)
	}
	text, bound := "The request is "+timefmt.Span(v.Time, now)+" old", v.NotAfter
	if v.Time.After(now) {
		text, bound = "The request is dated "+timefmt.Span(now, v.Time)+" ahead", v.NotBefore
	}
	switch {
	case v.Freshness == signing.Unknown:
		return text + ". No window is published."
	case bound.IsZero() || bound.Equal(v.Time):
		return "The request is " + string(v.Freshness) + ". Its last moment is " + UTC(v.NotAfter) + "."
	case v.Freshness == signing.Fresh:
		return text + ", within the window of " + timefmt.Span(v.Time, bound) + "."
	}
	return text + ", outside the window of " + timefmt.Span(v.Time, bound) + ". For an old log, set the time to check against."
}

// Row says the verdict on one of many requests.
func Row(v explain.Verdict) string { return rowVerdicts[v] }

var rowVerdicts = map[explain.Verdict]string{
	explain.Fits: "Valid", explain.Stale: "Right, but out of date", explain.Differs: "Does not match",
	explain.Lost: "Signature missing", explain.Unchecked: "Not checked", explain.Unsigned: "Not signed",
}
