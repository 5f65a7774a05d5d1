package state

import (
	"bytes"
	"errors"
	"reflect"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/lang/op"
)

func TestABodyIsHashedOnceWhileItsHeadersChange(t *testing.T) {
	now := time.Date(2026, 1, 15, 12, 0, 0, 0, time.UTC)
	for id, remembered := range map[string]bool{"aws-sigv4": true, "uploadcare": true, "onepagecrm": true, "http-signature": true, "github": false} {
		p, hashed := opened(id), 0
		p.Edit("method", "POST")
		if id == "http-signature" {
			p.Edit("components", `"content-digest"`)
		}
		first := bytes.Repeat([]byte("a"), MaxEditable)
		digester := Remembering(first, func(d op.Digest) ([]byte, error) { hashed++; return d.Compute() })
		for i, body := range [][]byte{first, first, first, bytes.ToUpper(first)} {
			addHeader(p)
			p.Form.Body = Body{Bytes: body, Size: len(body)}
			want := p.Form.Compute(now, nil)
			p.Form.Body.Digester, hashed = digester, 0
			if got := p.Form.Compute(now, nil); got.Signed == nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("%s, edit %d: another outcome than without a digester: %v", id, i, got.Err)
			}
			if same := i == 1 || i == 2; (hashed == 0) != (same && remembered) {
				t.Errorf("%s, edit %d: hashed %d times", id, i, hashed)
			}
		}
	}
}

func TestAHashThatWasStoppedIsNotRemembered(t *testing.T) {
	f, body := opened("uploadcare").Form, make([]byte, MaxEditable)
	f.Body = Body{Bytes: body, Size: len(body), Digester: Remembering(body, func(d op.Digest) ([]byte, error) { return d.Compute() })}
	if o := f.Compute(time.Now(), func(int, int) error { return errors.New("stop") }); o.Err == nil {
		t.Fatal("it was not stopped")
	}
	// head -c 1048576 /dev/zero | md5sum
	if got := f.Compute(time.Now(), nil).Steps().Get("body-hash").Bytes(); string(got) != "b6d81b360a5672d80c27430f39153e2c" {
		t.Errorf("got %s", got)
	}
}
