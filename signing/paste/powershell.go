package paste

import (
	"strings"

	"github.com/signwright/signwright/signing"
)

var psCommands = []string{"invoke-webrequest", "invoke-restmethod", "iwr", "irm"}

// Parameters in lower case, those that we read first, so that a prefix finds them.
const (
	psRead     = " uri method headers body contenttype useragent websession custommethod"
	psUnshown  = " infile form credential token authentication"
	psSwitches = " usebasicparsing usedefaultcredentials skipcertificatecheck skipheadervalidation skiphttperrorcheck" +
		" disablekeepalive allowunencryptedauthentication allowinsecureredirect noproxy passthru resume followrellink" +
		" preserveauthorizationonredirect preservehttpmethodonredirect proxyusedefaultcredentials verbose debug"
)

func psIsCommand(name string) bool {
	for _, command := range psCommands {
		if strings.EqualFold(name, command) {
			return true
		}
	}
	return false
}

// isPowerShell reports whether text starts as PowerShell and makes a web request.
func isPowerShell(text string) bool {
	p := psReader{newScript(text)}
	p.space("\r\n(")
	p.prompt()
	sigil := p.eat("$") || p.eat("[")
	first := p.word("-")
	if !sigil && psIsCommand(first) {
		return !p.at(":.")
	}
	if first == "" || !sigil && !strings.Contains(" if foreach try param function Add-Type Import-Module Set-StrictMode ", " "+first+" ") {
		return false
	}
	for ; p.rest != ""; p.take(1) {
		if psIsCommand(p.word("-")) && p.at(" \t") {
			return true
		}
	}
	return false
}

// readPowerShell reads each Invoke-WebRequest and Invoke-RestMethod in a script.
func readPowerShell(text string) (*Result, error) {
	p := psReader{newScript(text)}
	p.block("")
	return p.result("powershell", "Invoke-WebRequest or Invoke-RestMethod")
}

func (p *psReader) prompt() {
	if i := strings.Index(p.rest[:min(len(p.rest), 260)], "> "); i > 0 && (p.eat("PS ") || p.eat("PS>")) {
		p.take(i - 1)
	}
}

// statement notes an assignment or a change to a variable, or else reads a pipeline.
func (p *psReader) statement() *scriptValue {
	p.prompt()
	from := p.rest
	if p.at("-") && len(p.entries) > 0 && p.depth == 1 {
		p.failAt(from, "A parameter stands alone. End the line before it with a backtick.")
	}
	if !p.eat("$") {
		return p.pipeline()
	}
	name := strings.ToLower(p.name())
	v, member := p.vars[name], p.word(".")
	var key *scriptValue
	if member == "" && p.eat("[") && p.enter() {
		key = p.primary()
		p.leave()
		p.eat("]")
	} else if member != "" {
		key = p.value(scriptText, member[1:])
	}
	if v == nil && key != nil {
		v = p.unknown(from)
	}
	switch p.space(""); {
	case key == nil && p.eat("="):
		if p.vars[name] = p.pipeline(); v != nil && p.depth > 1 { // perhaps under a condition
			p.vars[name] = p.unknown(from)
		}
	case key == nil && (p.eat("+=") || p.eat("-=") || p.eat("*=") || p.eat("++") || p.eat("--")):
		p.vars[name] = p.unknown(from)
	case key != nil && strings.Count(member, ".") < 2 && p.eat("="):
		p.put(v, from, key, p.pipeline())
	case strings.EqualFold(member, ".Add") && p.eat("("):
		pair := p.arguments(2)
		p.put(v, from, pair[0], pair[1])
	case strings.EqualFold(member, ".Cookies.Add") && p.eat("("):
		p.put(v, from, p.value(scriptText, "cookie"), p.block(")"))
	case key != nil: // code that we do not follow may change it
		if v.kind >= scriptList && p.at("(=+[") {
			v.lose(p.unknown(from).lost...)
		}
		for !p.ended() {
			p.operand()
		}
	default:
		if p.err == nil {
			p.rest = from
		}
		return p.pipeline()
	}
	return p.unknown(from)
}

// arguments reads a method's arguments and closing bracket, and returns at least n values.
func (p *psReader) arguments(n int) (args []*scriptValue) {
	defer p.leave()
	for more := p.enter(); more; more = p.eat(",") {
		p.space("\r\n")
		args = append(args, p.sum())
	}
	if p.space("\r\n"); !p.eat(")") {
		p.block(")")
		args = args[:max(0, len(args)-1)]
	}
	for len(args) < n {
		args = append(args, p.unknown(""))
	}
	return args
}

// newObject reads a session, a dictionary or a cookie, which becomes its name=value.
func (p *psReader) newObject() *scriptValue {
	p.space("")
	switch kind := strings.ToLower(p.textOf(p.primary(), &scriptValue{})); {
	case strings.HasSuffix(kind, "webrequestsession"):
		return p.value(scriptPairs, "")
	case strings.Contains(kind, "dictionary"):
		return p.value(scriptMap, "")
	case strings.HasSuffix(kind, "net.cookie") && p.eat("("):
		args, v := p.arguments(2), p.value(scriptText, "")
		v.text = p.textOf(args[0], v) + "=" + p.textOf(args[1], v)
		return v
	}
	return p.unknown("New-Object")
}

// psParameter completes the name of a parameter, which may be cut short.
func psParameter(name string) string {
	name = strings.ToLower(name)
	if _, after, ok := strings.Cut(psRead+psUnshown+psSwitches, " "+name); ok {
		after, _, _ = strings.Cut(after, " ")
		return name + after
	}
	return name
}

// command reads the parameters of a request, whose body may have been piped in.
func (p *psReader) command(from string, piped *scriptValue) {
	var e Entry
	args := map[string]*scriptValue{"body": piped}
	for !p.ended() && !p.at("|>") && !p.eat("2>&1") {
		switch {
		case p.eat("-") || p.eat("–") || p.eat("—"):
			name := psParameter(p.word(""))
			if valued := p.eat(":"); (valued || !strings.Contains(psSwitches+" ", " "+name+" ")) && !p.ended() && !p.at("-|") {
				args[name] = p.operand()
			} else if strings.Contains(psRead+" ", " "+name+" ") {
				p.failAt(p.rest, "The parameter -"+name+" has no value.")
			}
		case p.eat("@"):
			splat := p.variable(p.name())
			scriptWarn(&e, "request", splat)
			for _, f := range p.fields(splat) {
				args[psParameter(f.name)] = f.value
			}
			if args["uri"] == nil && splat.kind == scriptUnknown {
				args["uri"] = splat
			}
		case args["uri"] == nil:
			args["uri"] = p.operand()
		default:
			p.failAt(p.rest, "A value belongs to no parameter. Check the quotes before it.")
		}
	}
	if args["uri"] == nil {
		p.failAt(from, "The command has no -Uri.")
		return
	}
	// A browser's copy lists all that was sent, so nothing is added to it.
	copied := strings.HasPrefix(from, `Invoke-WebRequest -UseBasicParsing -Uri "`) && args["headers"] != nil
	p.request(&e, args)
	p.body(&e, args["body"], copied)
	p.add(e, copied)
}

func (p *psReader) request(e *Entry, args map[string]*scriptValue) {
	r := &e.Request
	r.Method, r.URL = "GET", p.url(e, args["uri"])
	for _, name := range []string{"method", "custommethod"} {
		if v := args[name]; v != nil && !strings.EqualFold(v.text, "default") {
			r.Method = strings.ToUpper(p.known(e, "method", v))
		}
	}
	set := func(name string, v *scriptValue) {
		if v != nil && !r.Headers.Has(name) && p.spend(len(r.Headers)) {
			r.Headers = append(r.Headers, p.header(e, scriptField{name, v}))
		}
	}
	fields := p.listed(e, args["headers"])
	pseudo := 0
	for _, f := range fields {
		if f.name == "authority" || f.name == "scheme" || f.name == "path" {
			pseudo++
		}
	}
	for _, f := range fields {
		// HTTP/2's pseudo-headers come together, without their colons.
		if pseudo < 2 || !strings.Contains(" authority method path scheme ", " "+f.name+" ") {
			r.Headers = append(r.Headers, p.header(e, f))
		}
	}
	if v := args["contenttype"]; v != nil {
		if r.Headers.Has("Content-Type") && r.Headers.Get("Content-Type") != v.text {
			e.warn("paste-skipped", "headers", "-ContentType and -Headers give different types, and versions of PowerShell differ on which is sent.")
		}
		r.Headers = r.Headers.With("Content-Type", p.known(e, "headers", v))
	}
	set("User-Agent", args["useragent"])
	var cookies []string
	for _, f := range p.listed(e, args["websession"]) {
		if f.name == "cookie" {
			cookies = append(cookies, p.known(e, "headers", f.value))
		} else if strings.EqualFold(f.name, "UserAgent") {
			set("User-Agent", f.value)
		}
	}
	if cookies != nil {
		set("Cookie", p.value(scriptText, strings.Join(cookies, "; ")))
	}
	for _, name := range strings.Fields(psUnshown) {
		if args[name] != nil {
			e.warn("paste-incomplete", "paste", "What -"+name+" adds to the request is left out. Fill it in.")
		}
	}
}

// listed returns the entries of a hash table or a session, if one was given.
func (p *psReader) listed(e *Entry, v *scriptValue) []scriptField {
	if v == nil {
		return nil
	}
	if scriptWarn(e, "headers", v); v.kind == scriptText || v.kind == scriptBare {
		e.warn("paste-incomplete", "headers", "The headers are left out, because they are not a hash table.")
	}
	return p.fields(v)
}

func (p *psReader) body(e *Entry, v *scriptValue, copied bool) {
	r := &e.Request
	if r.Method == "POST" && !copied && !r.Headers.Has("Content-Type") {
		r.Headers = append(r.Headers, signing.Header{Name: "Content-Type", Value: "application/x-www-form-urlencoded"})
	}
	if v == nil {
		return
	}
	if v.kind >= scriptList {
		e.warn("paste-body-missing", "body", "-Body is a hash table, whose order and encoding PowerShell chooses. Fill in the body or query that was sent.")
		return
	}
	body := p.known(e, "body", v)
	r.Body = []byte(body)
	if v.kind != scriptBytes && !isASCII(body) && !strings.Contains(strings.ToLower(r.Headers.Get("Content-Type")), "utf-8") {
		e.warn("paste-encoding", "body", "The body is read as UTF-8. PowerShell before 7.4, or another charset in Content-Type, sends other bytes.")
	}
}
