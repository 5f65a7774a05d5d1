package explain

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/internal/lang/signer"
)

// sieve returns a test that each body passes with which a reading verifies. Verifying reads the whole
// request anew and words a verdict. This computes only what depends on the body, and few other bodies pass.
func (in *inquiry) sieve(r *reading) func(body []byte) bool {
	passAll := func([]byte) bool { return true }
	scheme := signer.Compiled((*model.Recipe)(r.scheme))
	if !onlyStepsReadBody(scheme.Recipe) {
		return passAll
	}
	read, err := scheme.Read(r.request, in.Inputs)
	if err != nil || read.Others != nil {
		return passAll
	}
	if given := strings.TrimSpace(r.signature); given != "" {
		read.Signatures = []string{given}
	}
	run, hasLength := program.New(scheme.Recipe).Start(read.Request, read.Values), read.Request.Headers.Has("Content-Length")
	run.Progress = in.progress
	sign := func() (string, error) {
		signature, err := run.Eval(program.Signature)
		return string(signature.Bytes()), err
	}
	// A signature that is given apart from the request can change what is read from that.
	own, _ := sign()
	if v, err := in.verify(r, in.Inputs); err != nil || own == "" || own != v.Expected {
		return passAll
	}
	return func(body []byte) bool {
		if run.Request.Body = body; hasLength {
			run.Request = fields.WithBody(run.Request, body)
		}
		own, err := sign()
		return err != nil || slices.ContainsFunc(read.Signatures, func(given string) bool { return strings.EqualFold(given, own) })
	}
}

// onlyStepsReadBody reports whether a recipe's steps are run once, and with the same values whatever the body is.
func onlyStepsReadBody(r *model.Recipe) bool {
	var values []*model.Expr
	for _, input := range r.Inputs {
		if values = append(values, input.From); input.AnyChoice {
			return false
		}
	}
	for _, f := range r.Fields {
		if values = append(values, f.When); f.In != model.InHeader && f.In != model.InQuery || isLength(f.Name) || slices.ContainsFunc(f.Aliases, isLength) {
			return false
		}
	}
	for _, d := range r.Derived {
		if !r.Placed(d.ID) {
			values = append(values, d.Value)
		}
	}
	if r.Clock != nil {
		values = append(values, r.Clock.From)
	}
	return r.Each == "" && !slices.ContainsFunc(values, func(x *model.Expr) bool { return r.Reaches(x, readsBodyOrLength) })
}

func readsBodyOrLength(x *model.Expr) bool {
	o := op.Find(x.Op)
	return o.Reads("body") || o.Reads("headers") && (o.Param != op.HeaderName || isLength(x.Param))
}

func isLength(header string) bool { return strings.EqualFold(header, "Content-Length") }
