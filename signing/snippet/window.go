package snippet

import (
	"math"
	"strconv"
	"time"

	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing/recipe"
)

// checkWindow refuses a request whose time is outside the scheme's window. The age is in the time's own unit.
func (p *printer) checkWindow() {
	clock := p.recipe.Clock
	if clock == nil {
		return
	}
	maxAge, maxAhead := p.plain(clock.MaxAge), p.plain(clock.MaxAhead)
	if maxAge == empty && maxAhead == empty {
		return
	}
	format, unit, perSecond := string(clock.Format), "clock.unix", 1.0
	switch _, isRFC3339 := timefmt.Read(timefmt.RFC3339, timefmt.Write(format, time.Unix(1e9, 0))); {
	case clock.Also != "" || !p.recipe.Placed(recipe.TimeValue):
		p.fail("its time has more than one format, or no place in a request")
	case format == timefmt.UnixMs:
		unit, perSecond = "clock.unix-ms", 1000
	case isRFC3339:
		format = timefmt.RFC3339
	case format != timefmt.Unix && format != timefmt.HTTPDate:
		p.fail("verifiers cannot read a time that is written as " + timefmt.Label(format))
	}
	age := p.declare("age", derived, call("age", numberKind, call(unit, numberKind), call("read-time."+format, numberKind, p.value(recipe.TimeValue)))).reference()
	beyond := func(template string, bound *node, sign float64) *node {
		seconds, err := strconv.ParseFloat(bound.text, 64)
		if bound == empty {
			return never
		} else if bound.op != "text" || err != nil || math.Abs(seconds*perSecond) > math.MaxInt32 {
			p.fail("its window is not a fixed number of seconds, or is very long")
		}
		return call(template, boolKind, age, code(strconv.Itoa(int(math.Round(sign*seconds*perSecond)))))
	}
	p.refuseIf(either(beyond("more", maxAge, 1), beyond("less", maxAhead, -1)), "The time is outside the window.")
}
