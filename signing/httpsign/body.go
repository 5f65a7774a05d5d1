package httpsign

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"slices"

	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// bodyUse says how far signing with a scheme reads or writes a request's body.
type bodyUse int

const (
	never         bodyUse = iota
	throughDigest         // which a request may leave out
	always
)

func bodyUseOf(s *recipe.Recipe) bodyUse {
	if readsBody(s.Steps...) || slices.ContainsFunc(s.Fields, func(f recipe.Field) bool { return f.In == recipe.InBody || f.In == recipe.InJSON }) {
		return always
	}
	around := slices.Clone(s.Derived)
	for _, input := range s.Inputs {
		around = append(around, recipe.Step{Value: input.From})
	}
	for _, f := range s.Fields {
		around = append(around, recipe.Step{Value: f.When})
	}
	if readsBody(around...) {
		return throughDigest
	}
	return never
}

// needsBody reports whether signing a request reads or writes its body. If not, the body streams.
func (t *Transport) needsBody(req *http.Request) bool {
	if t.bodyUse != throughDigest {
		return t.bodyUse == always
	}
	trial, err := outgoing(req, []byte("any body"))
	if err != nil {
		return true
	}
	signed, err := t.scheme.Sign(trial, t.inputs, signing.SignOptions{Time: t.now(), Refresh: true})
	return err != nil || !warns(signed.Warnings, verdicts.BodyNotSigned)
}

func readsBody(values ...recipe.Step) bool { return (&recipe.Recipe{Steps: values}).Signs("body") }

// drain reads and closes a request's body.
func drain(req *http.Request) ([]byte, error) {
	if req.Body == nil {
		return nil, nil
	}
	stop := context.AfterFunc(req.Context(), func() { _ = req.Body.Close() }) // ends a read that waits
	body, err := io.ReadAll(io.LimitReader(req.Body, signing.MaxBody+1))
	if !stop() {
		return nil, req.Context().Err()
	}
	_ = req.Body.Close()
	if err == nil {
		err = signing.Request{Body: body}.CheckLimits()
	}
	if err == nil && req.ContentLength > 0 && req.ContentLength != int64(len(body)) {
		err = signing.ErrInvalid.At("body", "ContentLength is %d, but the body has %d bytes.", req.ContentLength, len(body))
	}
	return body, err
}

func setBody(req *http.Request, body []byte) {
	req.GetBody = func() (io.ReadCloser, error) {
		if len(body) == 0 {
			return http.NoBody, nil
		}
		return io.NopCloser(bytes.NewReader(body)), nil
	}
	req.Body, _ = req.GetBody()
	req.ContentLength = int64(len(body))
	if len(body) > 0 && (len(req.Trailer) > 0 || slices.Contains(req.TransferEncoding, "chunked")) {
		req.ContentLength = -1
	}
}
