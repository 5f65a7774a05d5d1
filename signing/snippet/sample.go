package snippet

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing/recipe"
)

// A rehearsal signs the request while the program is printed, to learn what its values will be.
type rehearsal struct {
	*program.Run
	applies []bool // by field
	written int
}

// rehearsalTimes differ in every field.
var rehearsalTimes = [2]time.Time{time.Unix(1735578245, 123456e3), time.Unix(1781322891, 987654e3)}

// rehearse returns a rehearsal that has come as far as the printer. Number 0 has the user's request.
// Number 1 has that request without its secrets, and other keys, another time and another nonce.
func (p *printer) rehearse(number int) *rehearsal {
	if p.rehearsals[number] == nil {
		p.rehearsals[number] = p.newRehearsal(number)
	}
	r := p.rehearsals[number]
	for ; r.written < p.written; r.written++ {
		f := p.fields[r.written]
		if !r.applies[r.written] {
			continue
		}
		for _, d := range p.recipe.Derived {
			if f.Holds(d.ID) {
				r.Values[d.ID] = r.text(d.Value)
			}
		}
		if text, filled, _ := f.Fill(p.recipe, r.Request, r.Values); filled && f.early() {
			r.Request = f.Write(r.Request, text)
		}
	}
	return r
}

func (p *printer) newRehearsal(number int) *rehearsal {
	req, values := p.request, maps.Clone(p.values)
	standIn := strings.Repeat(digits(number+1, 10, 1), 32) // which is text, hex and Base64
	if number > 0 {
		if len(req.Body) > largestBody {
			req.Body = []byte(recipe.Redacted)
		}
		req, _ = p.redactor.Request(req)
		values = maps.Clone(p.public)
		for _, d := range p.recipe.Derived {
			values[d.ID] = p.redactor.Text(p.values[d.ID])
		}
	}
	for _, input := range p.recipe.Inputs {
		if p.fromEnvironment(input.ID) && (input.Required || p.values[input.ID] != "") && (number > 0 || values[input.ID] == "") {
			values[input.ID] = standIn
		}
	}
	if p.recipe.Nonce != nil {
		values[recipe.NonceValue] = standIn
	}
	if clock := p.recipe.Clock; clock != nil {
		values[recipe.TimeValue] = timefmt.Write(string(clock.Format), rehearsalTimes[number])
	}
	r := &rehearsal{Run: program.New(p.recipe).Start(req, values)}
	for _, f := range p.fields {
		r.applies = append(r.applies, r.holds(f.When))
	}
	return r
}

// text is empty for what cannot be computed.
func (r *rehearsal) text(x *recipe.Expr) string {
	value, _ := r.Eval(x)
	return string(value.Bytes())
}

func (r *rehearsal) holds(condition *recipe.Expr) bool {
	return condition == nil || r.text(condition) != ""
}

// sample returns an expression's value for the user's request. It may hold secrets.
func (p *printer) sample(x *recipe.Expr) string { return p.rehearse(0).text(x) }

// frozen works out a value now, where the code for it would be too long. The value
// must be the same in both rehearsals, which shows that no secret and no time goes into it.
func (p *printer) frozen(x *recipe.Expr, what string) (value, present *node) {
	own, err := p.rehearse(0).Eval(x)
	written := string(own.Bytes())
	switch {
	case p.verifies:
		p.fail("the " + what + " would have to be worked out for each request, which only the Go library does")
	case err != nil:
		p.fail("the " + what + " cannot be worked out")
	case op.Find(x.Op).Secrecy != op.Ignores && written != p.rehearse(1).text(x) || strings.Contains(written, recipe.Redacted):
		p.fail("the " + what + " would have to stand in the code, but it depends on a secret, the time or the nonce")
	}
	p.assume(what)
	return text(written), known(own != nil)
}

// assume notes something of this request for which the function is written.
func (p *printer) assume(what string) {
	if !slices.Contains(p.assumed, what) {
		p.assumed = append(p.assumed, what)
	}
}

// advance moves on to the next field, and forgets each variable whose value that changes.
func (p *printer) advance() {
	before := map[*variable]string{}
	for _, v := range p.variables {
		if v.expr != nil {
			before[v] = p.sample(v.expr)
		}
	}
	p.written++
	for v, old := range before {
		if p.sample(v.expr) != old {
			v.role, v.expr = derived, nil
		}
	}
}

// gather completes the values as signing does: with the defaults, with what the
// request carries, and with what the recipe computes. It returns the fields that apply.
func gather(r *rehearsal) (applying []fields.Field) {
	all := fields.Of(r.Recipe)
	for _, input := range r.Recipe.Inputs {
		if _, given := r.Values[input.ID]; !given && input.Default != "" {
			r.Values[input.ID] = input.Default
		}
	}
	applying = slices.DeleteFunc(slices.Clone(all), func(f fields.Field) bool { return !r.holds(f.When) })
	for id, value := range fields.Read(r.Request, slices.Concat(applying, all)).Values {
		if _, given := r.Values[id]; !given {
			r.Values[id] = value
		}
	}
	for _, d := range r.Recipe.Derived {
		if !r.Recipe.Placed(d.ID) {
			r.Values[d.ID] = r.text(d.Value)
		}
	}
	for _, input := range r.Recipe.Inputs {
		if _, given := r.Values[input.ID]; !given {
			r.Values[input.ID] = r.text(cmp.Or(input.From, model.Text("")))
		}
	}
	return applying
}
