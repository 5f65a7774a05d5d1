package view

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/command"
	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// sendable marks a signed request, and the button that copies it. The page sees
// to it that such a copy has the current time and a nonce of its own.
var sendable = Data("sendable", "")

// send is the request as it was signed or, in verifying, as it stands.
func (r results) send() g.Node {
	req, err := r.form.Request()
	switch signed := r.outcome.Signed; {
	case signed != nil:
		req = signed.Request
	case err != nil || r.outcome.Verdict == nil:
		return hint("The command appears once there is a result.")
	}
	if req.URL == "" {
		return hint("Enter a URL to get a command.")
	}
	return r.command("send", "The request as a command", req, r.shown(req))
}

// command is the whole request as a command. Shown is its masked copy.
func (r results) command(id, title string, req, shown signing.Request) g.Node {
	if req.URL == "" {
		return nil
	}
	shell, shells := viewSwitcher(r.form.Views, id, "Shell", option{"curl", "curl"}, option{"powershell", "PowerShell"})
	write, options := command.Curl, command.Options{HTTP1: r.form.Scheme.ExactCase}
	if r.held(req) {
		options.FileSize = r.form.Body.Size
	}
	if shell == "powershell" {
		write = command.PowerShell
	}
	c := write(req, options)
	signed := g.If(r.outcome.Signed != nil, sendable)
	return g.Group{
		bar(H3(g.Text(title)), shells, r.copyButton(id, "the command", c.Text, signed)),
		r.code(write(shown, options).Text, Data("command", shell), signed),
		g.Iff(id == "send" && signed != nil, r.notNew),
		g.If(c.NeedsFile, message("note", "The command reads the body from a file, so that its bytes stay exact. ", r.bodyDownload(id, req))),
		g.Map(c.Notes, func(note string) g.Node { return message("warning", note) }),
	}
}

// notNew warns of a command that the service may take for a replay, or for an old one.
func (r results) notNew() g.Node {
	nonce, carried := r.form.FixedNonce()
	oldTime := r.form.Follows() && slices.ContainsFunc(r.outcome.Warnings, func(w signing.Warning) bool {
		return w.Code == state.Kept && w.Field == recipe.TimeValue
	})
	renew := func(label string) g.Node { return action("renew", "command", g.Text(label)) }
	switch {
	case !r.form.OwnKeys():
	case carried:
		return message("warning", "This command has the nonce that came with the request. If that was sent before, the service refuses it.",
			renew("Use a new nonce and time"))
	case oldTime:
		return message("warning", "This command has the time that came with the request, not the clock's.", renew("Use the clock"))
	case nonce != "":
		return message("warning", "This command has a fixed nonce, so it works only once. Empty the nonce field to get a new one for each copy.")
	}
	return nil
}

// HeldBody is the argument of the button that downloads the large body that the page holds.
const HeldBody = "held/" + command.BodyFile

// held reports whether a signed request's body is the one that the page holds.
func (r results) held(req signing.Request) bool {
	return req.Body == nil && (r.outcome.BodyHeld || r.outcome.Signed == nil && r.form.Body.Held != nil)
}

// bodyDownload offers the signed body as a file.
func (r results) bodyDownload(id string, req signing.Request) g.Node {
	arg := HeldBody
	if !r.held(req) {
		arg = id + "/" + command.BodyFile
		r.Clips[arg] = string(req.Body)
	}
	return action("download", arg, g.Text("Download "+command.BodyFile))
}

func (r results) followUp() g.Node {
	req := r.outcome.FollowUp.Request
	return g.Group{r.toSend("follow-up", req), r.command("send-follow-up", "Send the follow-up", req, r.shown(req))}
}

func (r results) redactor() *recipe.Redactor {
	req, _ := r.form.Request()
	return r.form.Redactor(req)
}

// shown returns a request as it may be shown.
func (r results) shown(req signing.Request) signing.Request {
	return r.shownWith(req, len(req.Body) <= longestShown)
}

// shownWith leaves the body as it is unless it is on screen, as it is slow to search.
func (r results) shownWith(req signing.Request, bodyShown bool) signing.Request {
	if !r.masked {
		return req
	}
	body := req.Body
	if len(body) > longestShown { // the redactor may have to hash it
		req.Body = nil
	}
	redactor := r.form.Redactor(req)
	if !bodyShown {
		req.Body = nil
	}
	if req, _ = redactor.Request(req); !bodyShown {
		req.Body = body
	}
	return req
}

const longestShown = 64 << 10

// code is a block of text, with a mask wherever a secret was removed.
func (r results) code(text string, attributes ...g.Node) g.Node {
	nodes := g.Group{g.Text(text)}
	if r.masked {
		nodes = nil
		for i, piece := range strings.Split(text, recipe.Redacted) {
			nodes = append(nodes, g.If(i > 0, mask()), g.Text(piece))
		}
	}
	return Pre(Class("code"), g.Group(attributes), nodes)
}
