package signer

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
)

// readTime reads the time that the request carries. One in another format than
// the scheme's is still read, with a warning.
func (e *evaluation) readTime() (time.Time, error) {
	format, text := e.timeFormat(), e.Values[model.TimeValue]
	t, ok := timefmt.Read(format, text)
	if ok && timefmt.InRange(t) && t.Year() > 1970 {
		return t, nil
	}
	other, how, readable := timefmt.Parse(text)
	// Milliseconds are also a number of seconds, but not of any date in living memory.
	if ok && timefmt.InRange(t) && (!readable || other.Year() < 2000) {
		return t, nil
	}
	if e.scheme.Clock.Also == model.AnyTime && (readable || e.scheme.Clock.MaxAge == nil && e.scheme.Clock.MaxAhead == nil) {
		return other, nil
	}
	f, _ := fields.Holder(e.applying(), model.TimeValue)
	if !readable {
		return t, signing.ErrInvalid.At(f.Blamed(), "The time in the %s cannot be read as %s.", f.Describe(), timefmt.Label(format))
	}
	e.warn(signing.Warning{Code: "time-format", Field: f.Blamed(), Refusal: true,
		Message: "The time in the " + f.Describe() + " is written as " + how + ", but the service wants " + timefmt.Label(format) + "."})
	if ok {
		return t, nil // what the service will make of it
	}
	return other, nil
}

// timeFormat returns the clock's format, or its other one if only that makes the request's time one of our age.
func (e *evaluation) timeFormat() string {
	fits := func(format model.TimeFormat) bool {
		t, ok := timefmt.Read(string(format), e.Values[model.TimeValue])
		return ok && t.Year() >= 2000 && t.Year() < 2300
	}
	if clock := e.scheme.Clock; clock.Also != "" && clock.Also != model.AnyTime && !fits(clock.Format) && fits(clock.Also) {
		return string(clock.Also)
	}
	return string(e.scheme.Clock.Format)
}

// findTime takes the time from the clock's other source, if no field has given it.
func (e *evaluation) findTime() {
	clock := e.scheme.Clock
	if _, timed := e.Values[model.TimeValue]; timed || clock == nil || clock.From == nil {
		return
	}
	if t, _, ok := timefmt.Parse(e.text(clock.From)); ok {
		e.Values[model.TimeValue] = timefmt.Write(string(clock.Format), t)
	}
}

// lead returns how far the request's time lies after now, or 0 if either is unknown.
func (e *evaluation) lead(now time.Time) time.Duration {
	if e.scheme.Clock == nil || now.IsZero() {
		return 0
	}
	quiet := *e // judgeTime warns of the format
	quiet.warnings = nil
	t, err := quiet.readTime()
	if err != nil {
		return 0
	}
	return t.Sub(now.Truncate(timefmt.Unit(e.timeFormat())))
}

// lifetime returns what signing adds to the time.
func (e *evaluation) lifetime() (time.Duration, error) {
	x := model.Bare(e.scheme.Clock.Lifetime)
	if text := e.text(x); strings.Trim(text, "0123456789") != "" {
		return 0, signing.ErrInvalid.At(x.Param, "%s must be a whole number of seconds.", e.scheme.Label(x.Param))
	}
	lifetime, _ := e.seconds(x)
	return lifetime, nil
}

// judgeTime places the request's time in the scheme's window.
func (e *evaluation) judgeTime(verdict *signing.Verdict, now time.Time) error {
	clock := e.scheme.Clock
	if _, timed := e.Values[model.TimeValue]; clock == nil || !timed {
		return nil
	}
	maxAge, hasAge := e.seconds(clock.MaxAge)
	maxAhead, hasAhead := e.seconds(clock.MaxAhead)
	t, err := e.readTime()
	switch {
	case err != nil && (hasAge || hasAhead):
		return err
	case err != nil:
		f, _ := fields.Holder(e.applying(), model.TimeValue)
		e.warn(signing.Warning{Code: "time-unreadable", Field: f.Blamed(), Refusal: true, Message: err.Error()})
		return nil
	}
	verdict.Time = t
	if !hasAge && !hasAhead {
		return nil
	}
	if now.IsZero() {
		return signing.ErrMissing.At("now", "Give the time to check against.")
	}
	now, verdict.Freshness = now.Truncate(timefmt.Unit(e.timeFormat())), signing.Fresh
	if hasAge {
		if verdict.NotAfter = t.Add(maxAge); now.After(verdict.NotAfter) {
			verdict.Freshness = signing.Stale
		}
	}
	if hasAhead {
		if verdict.NotBefore = t.Add(-maxAhead); now.Before(verdict.NotBefore) {
			verdict.Freshness = signing.Future
		}
	}
	return nil
}

func (e *evaluation) seconds(bound *model.Expr) (time.Duration, bool) {
	const century = 100 * 365 * 86400 // well within a Duration
	text := e.text(bound)
	if text == "" {
		return 0, false
	}
	seconds, err := strconv.ParseFloat(text, 64)
	return time.Duration(max(-century, min(seconds, century)) * float64(time.Second)).Round(time.Microsecond), err == nil
}

// judgeExpiry closes the window at the time that the request itself names.
func (e *evaluation) judgeExpiry(verdict *signing.Verdict, now time.Time) error {
	c := e.scheme.Clock
	if c == nil || e.text(cmp.Or(c.Expires, c.Until)) == "" {
		return nil
	}
	seconds, err := strconv.ParseInt(e.text(cmp.Or(c.Expires, c.Until)), 10, 51)
	if c.Until != nil {
		seconds--
	}
	switch {
	case err != nil:
		return signing.ErrInvalid.At("headers", "The request's time of expiry must be a whole number of Unix seconds.")
	case now.IsZero():
		return signing.ErrMissing.At("now", "Give the time to check against.")
	case now.Unix() > seconds:
		verdict.Freshness = signing.Stale
	case verdict.Freshness == signing.Unknown:
		verdict.Freshness = signing.Fresh
	}
	if end := time.Unix(seconds, 0).UTC(); timefmt.InRange(end) && (verdict.NotAfter.IsZero() || end.Before(verdict.NotAfter)) {
		verdict.NotAfter = end
	}
	return nil
}
