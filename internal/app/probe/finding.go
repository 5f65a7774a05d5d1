package probe

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
)

const (
	rawBodyFix = "Verify the bytes of the body as they arrived, before any parser or decoder reads them."
	ownBodyFix = "If the handler needs a real event, give one with --body, and its headers with -H."
	silently   = ", unless it drops them silently"
)

// conclude turns the replies into findings, one for each flaw.
func (r *run) conclude() {
	r.findForged()
	r.findStale()
	r.findLeak()
	if !r.findChangedBody() {
		r.findRefused()
	}
	if r.err != nil {
		last := r.Deliveries[len(r.Deliveries)-1]
		r.find("no-answer", "The receiver gave no answer to the "+last.ID+" delivery, so the test stopped there. "+r.err.Error(),
			"Look in its log: it may have crashed or hung. Answer every delivery, and a bad one with 400 or 401.")
	}
	unproved := r.which(func(d Delivery) bool { return !d.Good && r.answer(d.ID).Outcome == Unproved })
	switch {
	case unproved == "":
	case !r.works.accepted():
		r.note("No good delivery was accepted, so the refusals of bad ones prove nothing.")
	default:
		r.find("unproved", "The refusals of these deliveries prove nothing: "+unproved+". The receiver may have taken them for repeats, or for too many.",
			"Turn off its check for repeated events and any rate limit, and test again.")
	}
	if crashed := r.which(func(d Delivery) bool { return !d.Good && d.Outcome == Passed && d.crashed() }); crashed != "" {
		r.note("The receiver refuses these deliveries, but with a server error, so it may crash on them: " + crashed + ". Answer 400 or 401.")
	}
	if unclear := r.which(func(d Delivery) bool {
		return (d.ID == spacing || d.ID == nonASCII) && r.answer(d.ID).Outcome == Unproved
	}); unclear != "" {
		r.note("These deliveries were refused, but so were plain ones like them, so that proves nothing: " + unclear + ".")
	}
}

func (r *run) find(code, message, fix string) {
	r.Findings = append(r.Findings, Finding{code, message, fix})
}

// which lists the ids of some deliveries.
func (r *run) which(matches func(Delivery) bool) string {
	var ids []string
	for _, d := range r.Deliveries {
		if matches(d) && !slices.Contains(ids, d.ID) {
			ids = append(ids, d.ID)
		}
	}
	return strings.Join(ids, ", ")
}

// forgeries are in the order in which one flaw explains those below it.
var forgeries = []struct{ id, what, fix string }{
	{wrongKey, "signed with a wrong key", "Compute the signature with your secret, compare it with the one that was sent, and refuse the delivery if they differ."},
	{emptySecret, "signed with an empty secret", "The receiver's secret is empty. Set the variable that holds it, and refuse to start without one."},
	{noBody, "signed without its body", "The receiver leaves the body out of the signature. " + rawBodyFix},
	{tampered, "tampered with after signing", "Check all that the scheme signs, and any hash of the body, against the request as it arrived."},
	{unsigned, "unsigned", "Refuse a delivery that has no signature. Do not skip the check."},
	{truncated, "with half of its signature", "Compare the whole signature, with a constant-time function that also checks the length."},
}

func (r *run) findForged() {
	var kinds, fixes []string
	for _, f := range forgeries {
		if r.answer(f.id).accepted() {
			kinds, fixes = append(kinds, f.what), append(fixes, f.fix)
		}
	}
	if r.answer(wrongKey).accepted() {
		fixes = fixes[:1]
	}
	if kinds != nil {
		r.find("accepts-forged", "The receiver accepts forged deliveries"+silently+": "+strings.Join(kinds, "; ")+".", strings.Join(fixes, " "))
	}
}

func (r *run) findStale() {
	if r.answer(stale).accepted() && !r.answer(wrongKey).accepted() {
		window, _ := r.window()
		r.find("accepts-stale", "The receiver accepts stale deliveries"+silently+". Whoever has seen one can replay it later.",
			"Check the signed time. "+r.Scheme.Name+" allows "+strconv.FormatFloat(window.Seconds(), 'f', -1, 64)+" seconds.")
	}
}

func (r *run) findLeak() {
	if i := slices.IndexFunc(r.Deliveries, func(d Delivery) bool { return d.leak != "" }); i >= 0 {
		r.find("leaks", "The receiver gives away "+r.Deliveries[i].leak+" in its reply to the "+r.Deliveries[i].ID+" delivery, so anyone can forge one.",
			"Answer with fixed text. If others could reach this receiver, replace the secret.")
	}
}

// knownCause returns what the vendor's own error in a reply means, or "".
func (r *run) knownCause(d Delivery) string { return model.ErrorIn(r.Scheme.About, d.Text).Means }

// findChangedBody reports whether the receiver was seen to depend on how the same content is written.
func (r *run) findChangedBody() bool {
	spaced, text := r.answer(spacing), r.answer(nonASCII)
	refused := func(d Delivery) bool { return d.Outcome == Failed && d.Status != 0 }
	switch {
	case r.answer(respaced).accepted():
		r.find("parsed-body", "The receiver verifies the parsed body, not the raw one. It writes the JSON again, "+
			"and so refuses a valid delivery that is spelt in another way.", rawBodyFix)
	case refused(spaced):
		r.find("changed-body", "The receiver refuses a valid delivery when only the white space in its JSON differs"+said(spaced)+
			" It may trim the body, or drop its line ends.", rawBodyFix)
	case refused(text) && text.crashed():
		r.find("server-error", "The receiver fails on non-ASCII text"+said(text)+" That may be the handler, and not the check of the signature.",
			"Look in its log. "+rawBodyFix)
	case refused(text):
		r.find("garbles-text", "The receiver garbles non-ASCII text: it refuses a valid delivery that has some, and accepts the same with ASCII text.",
			rawBodyFix+" Where the scheme signs decoded values, read and write them as UTF-8.")
	default:
		return false
	}
	return !strings.HasPrefix(r.works.ID, withChoice)
}

// findRefused says what is known of why the valid delivery was refused.
func (r *run) findRefused() {
	const refuses = "The receiver refuses valid deliveries"
	first, forged := r.answer(valid), r.answer(wrongKey)
	choice, chosen := strings.CutPrefix(r.works.ID, withChoice)
	switch {
	case first.accepted() || first.Status == 0 || r.answer(emptySecret).accepted() || r.answer(noBody).accepted():
	case first.Status/100 == 3:
		r.find("redirect", "The URL answers "+strconv.Itoa(first.Status)+", a redirect to "+quoted(first.Location)+", which was not followed.",
			"Test the URL that answers itself, and give that one to the sender. Check for a last slash, for https, and for a login in front of it.")
	case first.Status == http.StatusMethodNotAllowed:
		r.find("wrong-method", "The URL or the method is wrong"+said(first), "Check the URL's path, and that its route takes this method. -X sends another.")
	case first.Status == http.StatusNotFound:
		r.find("wrong-url", "The URL or the method seems wrong"+said(first),
			"Check the URL's path and its route. If the receiver itself answers 404, check its secret. "+ownBodyFix)
	case chosen:
		r.find("other-choice", refuses+", but accepts them with another of the scheme's choices ("+r.works.Description+").",
			"If the sender is set up so, test again with --input "+choice+". If not, correct the receiver.")
	case r.works.accepted():
		r.find("changed-body", refuses+", but accepts the same JSON in another spelling ("+r.works.ID+").", rawBodyFix)
	case r.knownCause(first) != "":
		r.find("refuses-valid", refuses+said(first), r.knownCause(first))
	case first.crashed():
		r.find("server-error", "The receiver fails on a valid delivery"+said(first)+" That may be the handler, and not the check of the signature."+otherwise(first, forged),
			"Look in its log. "+ownBodyFix+" If the check is what fails, see that both sides have the same secret.")
	case first.Status == http.StatusConflict:
		r.find("refuses-valid", refuses+said(first)+" That often means that it has seen the event before.", "Give a new event with --body, or have the receiver forget the old ones.")
	default:
		fix := "See that both sides have the same secret and the same scheme."
		if r.Scheme.Signs("url") {
			fix += " If the receiver signs another URL than this one, give that with --public-url."
		}
		r.find("refuses-valid", refuses+said(first)+otherwise(first, forged), fix+" "+ownBodyFix)
	}
}

// otherwise points out that a valid delivery and a forged one were refused in different ways.
func otherwise(first, forged Delivery) string {
	if forged.Status == 0 || forged.Status == first.Status || forged.accepted() {
		return ""
	}
	return " It answers a wrong key with " + strconv.Itoa(forged.Status) + ", so the signature itself may have passed."
}

// said ends a sentence with the receiver's reply.
func said(d Delivery) string {
	status := ": it answers " + strconv.Itoa(d.Status)
	if strings.TrimSpace(d.Text) == "" {
		return status + "."
	}
	return status + ", " + quoted(d.Text) + "."
}

// quoted returns the start of a receiver's text, on one line.
func quoted(text string) string {
	const most = 200
	line := []rune(strings.Join(strings.Fields(text), " "))
	if len(line) > most {
		line = append(line[:most], '…')
	}
	return `"` + string(line) + `"`
}
