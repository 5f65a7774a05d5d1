package infer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/signer"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// The sentences about a search, which discover and explain both say.

// TrimmedSecret is said of a find that is Trimmed.
const TrimmedSecret = "The secret has white space or quote marks around it, and fits only without them."

// Notes says what the requests leave open or, where nothing was found, what was tried.
func (s *Search) Notes() (notes []string) {
	if s.Finds == nil {
		return s.triedNotes()
	}
	f := s.Finds[0]
	if f.Same != nil {
		notes = append(notes, "The built-in scheme "+f.Same.Name+" has the same rule.")
	}
	if f.Trimmed {
		notes = append(notes, TrimmedSecret+" Take them off.")
	}
	for _, i := range f.Unfit {
		notes = append(notes, "Other request "+strconv.Itoa(i)+" does not fit this rule. Diagnose it with the recipe.")
	}
	if wanted := s.wanted(); wanted != nil {
		notes = append(notes, "More than one rule fits what was given. It would take a request with "+List(wanted, "or")+" to tell them apart.")
	}
	if s.Message != nil && !strings.EqualFold(string(f.Steps.Get(model.MessageStep).Bytes()), string(s.Message)) && !s.cutFits {
		notes = append(notes, "The string that you gave is not the one that was signed.")
	}
	if s.Signature != "" && len(f.Request.Headers) > s.sentHeaders {
		notes = append(notes, "The request does not show where the signature goes, so the recipe writes it into `"+StandInHeader+"`.")
	}
	if len(f.Request.Body) > 0 && !signer.Signs(f.Recipe, "body") && !slices.ContainsFunc(f.Recipe.Fields, func(own model.Field) bool { return own.In == model.InJSON || own.In == model.InBody }) {
		notes = append(notes, "The body is not signed.")
	}
	if clock := f.Recipe.Clock; clock != nil {
		own, _ := fields.Holder(fields.Of(f.Recipe), model.TimeValue)
		if own.In == model.InHeader && !f.Recipe.Uses(func(x *model.Expr) bool {
			return model.IsValue(model.TimeValue)(x) || x.Op == "headers" || x.Op == "listed-headers" || x.Op == "member" || x.Op == "header" && x.Param == own.Name
		}) {
			notes = append(notes, "The time is sent, but not signed.")
		} else {
			notes = append(notes, "A request does not show how long it is good for, so the recipe accepts any age. Add `window` to its `time` before you guard a server with it.")
		}
	}
	return notes
}

func (s *Search) triedNotes() []string {
	if s.Spots == nil {
		return []string{"Nothing in the request looks like a signature. One is a hash of 16, 20, 32, 48 or 64 bytes, in hex or Base64."}
	}
	notes := []string{"No rule gives " + List(slices.Compact(s.Spots), "or") + " with this secret. " + withThousands(s.Tried) + " rules were tried: the built-in ones, and HMACs and plain hashes " +
		"of the request's parts in many orders, with the secret as text, decoded or hashed."}
	const longest = 40
	if stray := s.Stray; stray != "" && !strings.Contains(stray, strings.TrimSpace(s.Inputs[model.SecretValue])) && !strings.Contains(s.Inputs[model.SecretValue], stray) {
		notes = append(notes, "The string that you gave holds "+Shown(strings.ToValidUTF8(stray[:min(len(stray), longest)], ""))+", which no part of the request gives. If it is a value of your account, give it as an input.")
	} else if s.Unproved != nil {
		notes = append(notes, "The string that you gave is made of the request's parts, but this secret does not give the signature from it.")
	}
	return notes
}

// shapeOf returns which of AQuery, NoQuery, ABody and NoBody some requests show.
func shapeOf(requests []signing.Request) (shape Trait) {
	for _, req := range requests {
		query, body := AQuery, ABody
		if rawurl.Split(req.URL).Query == "" {
			query = NoQuery
		}
		if len(req.Body) == 0 {
			body = NoBody
		}
		shape |= query | body
	}
	return shape
}

// lackedBy returns which of a query and a body none of some requests has, though another of the search's does.
func (s *Search) lackedBy(some ...signing.Request) Trait {
	return (shapeOf(s.Requests) | shapeOf(s.Refused)) &^ shapeOf(some) & (AQuery | ABody)
}

// names says the weightiest few of some traits in words.
func (t Trait) names() (things []string) {
	const most = 3
	for i, thing := range []string{"a query", "a body", "no query", "no body", "other parameters", "parameters that are out of order",
		"a value that needs escaping", "an empty parameter", "other values", "a signature with other characters"} {
		if t&(1<<i) != 0 && len(things) < most {
			things = append(things, thing)
		}
	}
	return things
}

// wanted names what a request must have, to tell the finds apart.
func (s *Search) wanted() []string {
	shape := shapeOf(s.Requests)
	switch things := (s.Doubts &^ shape).names(); {
	case things != nil || len(s.Finds) == 1:
		return things
	case shape&AQuery != 0 && shape&ABody != 0:
		return []string{"other values"}
	}
	return []string{"both a query and a body"}
}

// Unshown names what another request has, and no request that fits the rule has, or returns "".
func (s *Search) Unshown() string {
	var fitting []signing.Request
	for i, req := range s.Requests {
		if !slices.Contains(s.Finds[0].Unfit, i) {
			fitting = append(fitting, req)
		}
	}
	return List(s.lackedBy(fitting...).names(), "and")
}

// Next says what would help.
func (s *Search) Next() []string {
	switch {
	case s.Finds != nil && s.wanted() != nil:
		return []string{"To be sure of the rule, give another request that is signed the same way, with " + List(s.wanted(), "or") + "."}
	case s.Finds != nil:
		return nil
	case s.Spots == nil:
		return []string{"Give the whole request with all its headers, or give the signature by itself."}
	}
	next := []string{"Check that the secret is the one that signed this request, and that the request was accepted and is exactly as it was sent."}
	if s.Message == nil {
		next = append(next, "If a log or an error shows the string that is signed, give that too.")
	}
	return append(next, "If something is signed that is not sent, such as an account's number, a salt or a URL as it was registered, give it as a further input.",
		"Try the simplest request that the service takes.")
}

// CutShort says what a request's size has left untried, or returns "".
func (s *Search) CutShort() string {
	const large = 4 << 10
	if s.Finds != nil && !s.Shortened || s.Spots == nil || !s.Shortened && len(s.Requests[0].Body)+len(s.Requests[0].URL) <= large {
		return ""
	}
	if s.Finds != nil {
		return "The request is large, so the search was shorter, and other rules that fit may be missing."
	}
	return "The request is large, so fewer rules were tried. A small request gets the whole search."
}
