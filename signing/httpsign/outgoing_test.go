package httpsign_test

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/httpsign"
	"github.com/signwright/signwright/signing/uploadcare"
)

func TestBufferedBodies(t *testing.T) {
	var sent []*http.Request
	base := mock(func(r *http.Request) (*http.Response, error) {
		sent = append(sent, r)
		return &http.Response{StatusCode: 200, Body: http.NoBody}, nil
	})
	scheme := uploadcare.Scheme()
	client := &http.Client{Transport: must(httpsign.NewTransport(scheme, keysOf(scheme), httpsign.TransportOptions{Hosts: []string{"api.example"}, Base: base}))}
	post := func(ctx context.Context, body io.Reader, length int64) error {
		req := must(http.NewRequestWithContext(ctx, "POST", "https://api.example/", body))
		req.ContentLength = length
		return send(client, req).err
	}
	for want, reader := range map[error]io.Reader{signing.ErrInvalid: strings.NewReader("abc"), io.ErrNoProgress: iotest.ErrReader(io.ErrNoProgress)} {
		body := &countedBody{Reader: reader}
		if err := post(t.Context(), body, 4); !errors.Is(err, want) || body.closed != 1 {
			t.Errorf("got %v, want %v; closed %d times", err, want, body.closed)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	stalled, writer := io.Pipe()
	go func() {
		_, _ = io.WriteString(writer, "a")
		cancel()
	}()
	if err := post(ctx, stalled, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("a stalled body: %v", err)
	}
	if err := post(t.Context(), &countedBody{Reader: strings.NewReader("abc")}, 0); err != nil || len(sent) != 1 {
		t.Fatalf("%d were sent: %v", len(sent), err)
	}
	if again := must(io.ReadAll(must(sent[0].GetBody()))); sent[0].ContentLength != 3 || string(again) != "abc" {
		t.Errorf("ContentLength is %d, and GetBody gives %q", sent[0].ContentLength, again)
	}
}
