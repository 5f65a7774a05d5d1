package cli

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/app/command"
	"github.com/signwright/signwright/internal/app/exchange"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/paste"
	"github.com/signwright/signwright/signing/recipe"
)

type signFlags struct {
	outgoingFlags
	time, format   string
	refresh, steps bool
}

var signFormats = []string{"http", "curl", "powershell"}

func (a *app) signCommand() *cobra.Command {
	var f signFlags
	c := &cobra.Command{
		Use:   "sign SCHEME [FILE | URL]",
		Short: "Sign a request and print it",
		Long: `Signs the request for a URL, or the one in a file or on standard input: a curl
command, raw HTTP or a HAR file. It prints raw HTTP, or a command that sends it.
A time or a nonce that the request carries is signed as it stands.`,
		Example: `  signwright sign onshape https://cad.onshape.com/api/v6/documents --key-id ACCESS_KEY
  signwright sign stripe http://localhost:8000/webhook --body event.json --format curl
  signwright sign aws-sigv4 request.txt --refresh --steps
  signwright sign hmac -d 'any text'`,
		Args: arguments,
		RunE: func(_ *cobra.Command, args []string) error { return a.sign(args[0], args[1:], f) },
	}
	f.addTo(c)
	c.Flags().StringVar(&f.time, "time", "", "the `time` to sign with (default: SIGNING_TIME, or the clock)")
	c.Flags().BoolVar(&f.refresh, "refresh", false, "write the time and the nonce anew, even if the request has them")
	c.Flags().StringVar(&f.format, "format", "http", "the `form` to print: http, curl or powershell")
	_ = c.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(signFormats, cobra.ShellCompDirectiveNoFileComp))
	c.Flags().BoolVar(&f.steps, "steps", false, "show every step of the signature, on standard error")
	a.addKeyFlags(c)
	return c
}

func (a *app) sign(name string, args []string, f signFlags) error {
	if f.format = strings.ToLower(f.format); !slices.Contains(signFormats, f.format) {
		return signing.ErrInvalid.At("format", "--format is http, curl or powershell.")
	}
	scheme, err := a.readNamedScheme(name)
	if err != nil {
		return err
	}
	fixed, err := a.signingTime(f.time)
	if err != nil {
		return err
	}
	req, err := a.readOutgoing(scheme, args, f.outgoingFlags)
	if err != nil {
		return err
	}
	inputs, err := a.readInputs(scheme, secretNeeded)
	if err != nil {
		return err
	}
	if nonce := a.getenv("SIGNING_NONCE"); nonce != "" && inputs[recipe.NonceValue] == "" {
		inputs[recipe.NonceValue] = nonce
	}
	options := signing.SignOptions{Time: cmp.Or(fixed, a.Now()), Refresh: f.refresh}
	signed, framed, err := signForWire(scheme, req, inputs, options)
	if err != nil {
		return err
	}
	m := a.maskOf(scheme, signed.Request, inputs)
	for _, w := range signed.Warnings {
		a.note(m.text(w.Message))
	}
	if !f.refresh && !scheme.AlwaysNew {
		a.noteCarried(scheme, req, signed.Request, inputs, fixed)
	}
	if f.steps {
		painter{a.err, m}.steps(scheme, signed.Steps)
		a.err.Line()
	}
	if !equalRequests(m.request(signed.Request), signed.Request) && (a.json || !onlyComputes(scheme)) {
		a.note("The request holds a secret, which is masked as " + recipe.Redacted + ", so it cannot be sent like this. --show-secrets prints it whole.")
	}
	switch {
	case a.json:
		return a.printJSON(api.SignedValue(signed), m)
	case onlyComputes(scheme):
		return a.printSignature(signed, m)
	case f.format == "http":
		return a.printRawRequest(m.request(framed))
	}
	return a.printAsCommand(m.request(signed.Request), scheme, f)
}

// signingTime returns the time that is asked for, or the zero time.
func (a *app) signingTime(flag string) (time.Time, error) {
	text := a.getenv("SIGNING_TIME")
	if flag != "" || text == "" {
		return a.readTime("time", flag)
	}
	for _, format := range []string{timefmt.Unix, timefmt.UnixDecimal} {
		if t, ok := timefmt.Read(format, strings.TrimSpace(text)); ok {
			return t, nil
		}
	}
	return time.Time{}, signing.ErrInvalid.At("time", "SIGNING_TIME must be Unix seconds. --time takes other forms too.")
}

// noteCarried speaks of a time or a nonce that was in the request already, where that may surprise.
func (a *app) noteCarried(scheme *recipe.Recipe, req, signed signing.Request, inputs signing.Inputs, fixed time.Time) {
	const remedy = " --refresh writes it anew."
	read, err := scheme.Read(req, nil)
	if err != nil {
		return
	}
	if read.Values[recipe.TimeValue] != "" {
		const kept = "The request carries its own time, which is signed as it stands"
		now := cmp.Or(fixed, a.Now())
		if v, err := scheme.Verify(signed, inputs, signing.VerifyOptions{Now: now}); err == nil && (v.Freshness == signing.Stale || v.Freshness == signing.Future) {
			a.note(kept + ": " + wording.UTC(v.Time) + ". That makes it " + map[signing.Freshness]string{signing.Stale: "stale.", signing.Future: "dated in the future."}[v.Freshness] + remedy)
		} else if !fixed.IsZero() {
			a.note(kept + ", in place of the one that you gave." + remedy)
		}
	}
	if nonce := read.Values[recipe.NonceValue]; nonce != "" && scheme.Nonce != nil && (scheme.Nonce.SingleUse || inputs[recipe.NonceValue] != "") && nonce != inputs[recipe.NonceValue] {
		a.note("The request carries its own nonce, which is signed as it stands." + remedy)
	}
}

func (a *app) printSignature(signed *signing.Signed, m mask) error {
	signature := m.text(signed.Signature)
	if m.hides() && signed.Steps.Get(recipe.SignatureStep).Parts.Secret() {
		signature = recipe.Redacted
	}
	if signature != signed.Signature {
		a.note("The signature gives the secret away, so it is masked. --show-secrets prints it.")
	}
	return a.out.Document([]byte(signature + "\n"))
}

// printRawRequest puts the whole URL in the request line wherever the path and Host alone leave it in doubt, as with http://.
func (a *app) printRawRequest(req signing.Request) error {
	raw := exchange.NewRequest(req)
	short, err := paste.Parse([]byte("GET "+raw.Target+" HTTP/1.1\r\nHost: "+req.Headers.Get("Host")+"\r\n\r\n"), nil)
	if err != nil || short.Entries[0].Request.URL != req.URL || short.Entries[0].Warnings != nil || rawurl.Split(raw.Target).Host != "" {
		raw.Target = req.URL
	}
	a.noteTarget(req)
	file := raw.Bytes()
	if !readsBack(file, req) {
		a.note("This text is exact, but pasted into Signwright it would be read as another request. --json keeps its parts apart.")
	}
	return a.out.Document(file)
}

func (a *app) printAsCommand(req signing.Request, scheme *recipe.Recipe, f signFlags) error {
	write := command.Curl
	if f.format == "powershell" {
		write = command.PowerShell
	}
	c := write(req, command.Options{HTTP1: scheme.ExactCase})
	for _, note := range c.Notes {
		a.note(note)
	}
	if c.NeedsFile {
		a.note("The body is binary or large, so the command reads it from " + command.BodyFile + ". Save its " + wording.Bytes(len(req.Body)) +
			" there first: --json has them in Base64. `signwright send` needs no such file.")
	}
	return a.out.Document([]byte(c.Text + "\n"))
}
