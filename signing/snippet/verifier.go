package snippet

import (
	"cmp"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// A verifier computes the signature with the same printer as a signer does. It reads the values
// that a signer writes, and where a signer is written for one request it must take any.

// PrintVerifier returns a program that receives requests and refuses each that is not
// rightly signed. It compares in constant time, checks the scheme's window, takes any one of
// several signatures, and refuses all while SIGNING_SECRET is empty.
//
// The framework is one of [Frameworks], or "" for the language's first. The inputs may settle a choice, such
// as the hash. So may a signed request, which can be empty: nothing of it is printed. A recipe that cannot
// be printed gives [signing.ErrNoSnippet].
func PrintVerifier(r *recipe.Recipe, req signing.Request, inputs signing.Inputs, language, framework string) (*Snippet, error) {
	i, err := findLanguage(language)
	if err != nil {
		return nil, err
	}
	l := &languages[i]
	w, err := findWiring(l.Language, framework)
	if err != nil {
		return nil, err
	}
	code, err := printVerifier(parseTemplates(*l.source+*l.verifier), r, req, inputs, w.ID)
	if err != nil {
		return nil, err
	}
	return &Snippet{l.ID, w.filename, code}, nil
}

func printVerifier(t templates, r *recipe.Recipe, req signing.Request, inputs signing.Inputs, wiring string) (string, error) {
	p := &printer{templates: &t, derived: map[string]*node{}, words: []string{}, verifies: true}
	if err := p.readForVerifier(r, req, inputs); err != nil {
		return "", err
	}
	p.refuseUnverifiable()
	p.declareReceived()
	p.verify()
	parameters, arguments := p.parameters()
	body, main := strings.TrimSpace(strings.Join(p.lines, "\n")), p.fill("wiring:"+wiring, arguments)
	if p.lacks != "" {
		return "", signing.ErrNoSnippet.At("scheme", "There is no verifier for %s: %s.", p.recipe.Name, p.lacks)
	}
	p.use("program")
	p.use("function")
	helpers := p.needed("helper:")
	function := p.fill("function", parameters, body, strings.Join(p.needed("guard:"), "\n"))
	return p.assemble(p.verifierTitle(), function, helpers, main), nil
}

// readForVerifier settles the inputs. One that verifying tries each choice of stays open, unless it is given.
func (p *printer) readForVerifier(r *recipe.Recipe, req signing.Request, inputs signing.Inputs) error {
	bare := signing.Request{Method: "POST", URL: "https://example.com/"}
	reading, err := r.Read(req, inputs)
	if err != nil { // a request that is empty or half typed settles nothing
		reading, err = r.Read(bare, inputs)
	}
	if err != nil {
		return err
	}
	settled := signing.Inputs{}
	for _, input := range r.Inputs {
		if given := inputs[input.ID]; input.Choices != nil && !input.AnyChoice && (given == "" || reading.Signatures != nil) {
			settled[input.ID] = reading.Values[input.ID]
		} else if given != "" {
			settled[input.ID] = given
		} else if input.AnyChoice {
			p.declareChoice(input)
		}
	}
	_, err = p.read(r, bare, settled)
	return err
}

// refuseUnverifiable gives up on what would need more than one function with one secret.
func (p *printer) refuseUnverifiable() {
	r := p.recipe
	switch {
	case !r.Placed(recipe.SignatureValue):
		p.fail("it has no place in a request for its signature")
	case r.Seal() == model.Credentials:
		p.fail("it sends the secret itself, and no signature")
	case r.Nonce != nil && r.Nonce.SingleUse:
		p.fail("a verifier would have to store each nonce, as the middleware of the Go library does")
	case r.Clock != nil && cmp.Or(r.Clock.Expires, r.Clock.Until, r.Clock.From, r.Clock.Lifetime) != nil:
		p.fail("its requests say themselves when they expire, which only the Go library checks")
	case slices.ContainsFunc(r.Inputs, func(input model.Input) bool { return input.From != nil }),
		slices.ContainsFunc(p.fields, func(f *field) bool { return f.Label != "" || f.Covered || f.In == model.InPath }):
		p.fail("its signature is packed with other values, in a way that only the Go library reads")
	}
}

// verify prints the function's body.
func (p *printer) verify() {
	p.refuseIf(call("is-blank", boolKind, p.value(recipe.SecretValue)), "The secret is empty.")
	p.useOrigin()
	p.settled = true
	p.paragraph()
	if p.recipe.Each == "" {
		p.verifyOne(func(matches *node) *node { return branch(matches, call("return", ""), nil) })
		p.run(refusal(noMatch))
		return
	}
	// The recipe speaks of the first item, so each is made the only one.
	items := p.declare("signed items", derived, call("members", pairsKind, call("json", textKind, p.jsonText(wholeBody), text(p.recipe.Each)))).reference()
	p.refuseIf(call("no-items", boolKind, items), "The body has nothing in "+p.recipe.Each+".")
	opening, steps := "", strings.Split(p.recipe.Each, ".")
	for _, step := range steps {
		opening += `{"` + step + `":`
	}
	p.lines = append(p.lines, p.comment("Each item has a signature of its own."))
	p.statement("each", p.expression(items), p.captured(func() {
		p.depth++
		p.oneItem = p.declare("one item", derived, concat(text(opening+"["), inHand("pair-value", 1), text("]"+strings.Repeat("}", len(steps))))).reference()
		p.verifyOne(func(matches *node) *node { return branch(not(matches), refusal(noMatch), nil) })
	}), "")
	p.run(call("return", ""))
}

const noMatch = "No signature matches."

// verifyOne prints all that is checked of one signed thing, and the statement that acts on whether a signature matches.
func (p *printer) verifyOne(conclude func(matches *node) *node) {
	p.declareCarried()
	given := p.declare("signatures", derived, p.carried(recipe.SignatureValue)).reference()
	p.prepare(given)
	p.checkWindow()
	p.checkRules()

	expected := p.foldSignature()
	last, _ := p.recipe.Step(recipe.SignatureStep)
	mayBeEmpty := expected.op != "variable" || last.Value.Op != "encode"
	if last.Value.Param != "hex" && p.ignoresCase() {
		expected = p.changeCase("lower", expected)
	}
	matches := call("matches", boolKind, expected, given)
	if mayBeEmpty { // as a signature that is missing is
		matches = both(filled(expected), matches)
	}
	for _, v := range p.usedIn(expected, clockOrNonce) {
		p.prepare(v.reference())
	}
	p.tryChoices(p.usedIn(expected, openChoice), func() {
		p.checkKey()
		p.paragraph()
		p.prepare(expected)
		p.paragraph()
		p.run(conclude(matches))
	})
}

// useOrigin lets a receiver behind a proxy say which address the sender signed.
func (p *printer) useOrigin() {
	if p.recipe.Uses(func(x *recipe.Expr) bool { return among(" url url-scheme host authority ", x.Op) }) {
		v := p.declare("origin", parameter, code(""))
		v.source = originVariable
		statement := branch(filled(v.reference()), call("set-url", "", concat(v.reference(), call("target", textKind, call("url", textKind)))), nil)
		p.prepare(statement)
		p.run(statement)
	}
}

const originVariable = "SIGNING_ORIGIN"

// checkKey refuses a key that nothing is left of, as anyone could sign with that.
func (p *printer) checkKey() {
	step, _ := p.recipe.Step(recipe.KeyStep)
	if v := p.find(recipe.KeyStep, recipeStep); v != nil && v.value.op != "variable" && v.value.op != "hash" && v.value.op != "hmac" &&
		p.recipe.Reaches(step.Value, func(x *recipe.Expr) bool { return x.Op != "value" && x.Op != "replace" && x.Op != "text" }) {
		p.paragraph()
		p.refuseIf(not(filled(v.reference())), "The secret holds no key.")
	}
}

// checkRules refuses what the Go middleware would, however right its signature.
func (p *printer) checkRules() {
	for _, c := range p.recipe.Checks {
		// Reading a value refuses one that is missing, or is there twice.
		covered := c.Effect == model.Refusal && (c.Code == "field-conflict" || c.Code == "time-missing")
		doubt := verdicts.IsDoubt(signing.Warning{Code: c.Code, Refusal: c.Effect != model.Warn})
		if c.Only != "sign" && c.Effect != model.Clue && !covered && (doubt || c.Effect == model.Mismatch || c.Effect == model.Reject) {
			p.refuseIf(p.truth(c.When), c.Message)
		}
	}
	p.checkKindOfBody()
	p.checkDigests()
}

func (p *printer) refuseIf(condition *node, reason string) {
	if condition == never {
		return
	}
	if slices.ContainsFunc(p.usedIn(condition, openChoice), func(v *variable) bool { return v.name == "" }) {
		p.fail("it has a check that depends on a choice")
	}
	p.prepare(condition)
	p.run(branch(condition, refusal(reason), nil))
}

func refusal(reason string) *node { return call("refuse", "", text(reason)) }

func (p *printer) verifierTitle() string {
	r := p.recipe
	var variables []string
	for _, v := range p.variables {
		if v.role == parameter && v.name != "" && v.source != originVariable && (v.source != "" || p.fromEnvironment(v.id)) {
			variables = append(variables, cmp.Or(v.source, model.EnvironmentName(v.id)))
		}
	}
	title := "Verifies requests from " + r.Name + ". " + sentence("Set ", variables, " in the environment. ")
	if p.find("origin", parameter) != nil {
		title += "The URL is signed: behind a proxy, set " + originVariable + " to the scheme and host that the sender calls, such as https://example.com. "
	}
	for _, c := range r.Checks {
		if c.Code == verdicts.BodyNotSigned && c.Effect == model.Warn {
			title += c.Message + " "
		}
	}
	if r.Clock == nil || cmp.Or(r.Clock.MaxAge, r.Clock.MaxAhead) == nil {
		title += "The scheme has no time window, so an old request can be sent again: act on each event only once. "
	}
	return p.comment(title + sentence("The function is written for your ", p.assumed, "."))
}
