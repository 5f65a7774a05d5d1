package snippet

import (
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing/recipe"
)

// timeLetters are in the order of the setting "time-letters", which gives each as the language writes it.
var timeLetters = []string{"yyyy", "MM", "MMM", "dd", "EEE", "HH", "mm", "ss"}

// declareTime declares the time as it is sent. The moment has a name of its own where it is read more than once.
func (p *printer) declareTime() {
	format := string(p.recipe.Clock.Format)
	p.moment = call("now", timeKind)
	if lifetime := p.plain(p.recipe.Clock.Lifetime); lifetime != empty {
		p.moment = call("later", timeKind, p.moment, lifetime)
	}
	reformats := false
	for x := range p.recipe.Exprs {
		reformats = reformats || contains(*x, "format-time")
	}
	if reformats || !p.has("time."+format) {
		p.moment = p.declare("moment", derived, p.moment).reference()
	}
	p.declare(recipe.TimeValue, clockOrNonce, p.writeTime(format, 6))
}

// writeTime writes the moment in a format, with so many decimals of its second and zeros for the rest.
func (p *printer) writeTime(format string, decimals int) *node {
	fraction := func(length int) *node {
		zeros := text(strings.Repeat("0", max(0, length-decimals)))
		if decimals == 0 {
			return zeros
		}
		return concat(call("time.fraction", textKind, p.moment, code(digits(min(length, decimals), 10, 1))), zeros)
	}
	switch length := decimalsOf(format); {
	case strings.HasPrefix(format, "unix") && length > decimals:
		return concat(p.writeTime(timefmt.Unix, 0), fraction(length))
	case p.has("time." + format):
		return call("time."+format, textKind, p.moment)
	}
	// Only marks that mean nothing in any language's patterns stay within one.
	written, pattern := empty, ""
	add := func(next *node) {
		if pattern != "" {
			written = concat(written, call("time.pattern", textKind, p.moment, text(pattern)))
		}
		written, pattern = concat(written, next), ""
	}
	for _, piece := range timefmt.Pieces(format) {
		switch i := slices.Index(timeLetters, piece.Letters); {
		case i >= 0:
			pattern += strings.Fields(p.text["time-letters"])[i]
		case piece.Letters != "":
			add(fraction(len(piece.Letters)))
		case pattern != "" && strings.Trim(piece.Text, "-:/, ") == "":
			pattern += piece.Text
		default:
			add(text(piece.Text))
		}
	}
	add(empty)
	return written
}

func decimalsOf(format string) int {
	return map[time.Duration]int{time.Millisecond: 3, time.Microsecond: 6}[timefmt.Unit(format)]
}

// formatTime writes the moment again, where signing reads it back from the time that is sent.
func (p *printer) formatTime(x *recipe.Expr) *node {
	if p.recipe.Clock == nil || p.verifies {
		return p.unknown(x.Op)
	}
	format := string(p.recipe.Clock.Format)
	if p.sample(x) != timefmt.Write(x.Param, rehearsalTimes[0].Truncate(min(timefmt.Unit(format), time.Second))) {
		p.fail("it writes a part of the time that the request does not carry")
	}
	return p.writeTime(x.Param, decimalsOf(format))
}

// includes reports whether a value holds some text. That is known of the fixed text in the time.
func (p *printer) includes(value *node, part string) *node {
	if v := value.variable; v != nil && !p.verifies && v.role == clockOrNonce && v.id == recipe.TimeValue && strings.Trim(part, "TZ-:., ") == "" &&
		strings.Contains(timefmt.Write(string(p.recipe.Clock.Format), rehearsalTimes[0]), part) {
		return always
	}
	return call("includes", boolKind, lossy(value), text(part))
}
