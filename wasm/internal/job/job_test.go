package job

import (
	"bytes"
	"maps"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/app/pack"
	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/view"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/explain"
)

var now = time.Date(2026, 1, 15, 12, 0, 0, 0, time.UTC)

func open(id string) *state.Playground {
	p := state.New(func() time.Time { return now })
	if p.Open(id); p.Form != nil {
		p.SetMode(state.Sign)
		p.Form.Views["tab"] = "send"
	}
	return p
}

// ask plays the Worker, and returns its reply as the page gets it, with its size.
func ask(t *testing.T, f *state.Form, body []byte) (Reply, int) {
	t.Helper()
	f, err := state.Receive(pack.Decode[Job](pack.Encode(Job{Form: f.Transfer()})).Form)
	if err != nil {
		t.Fatal(err)
	}
	f.Body.Bytes = body
	outcome := f.Compute(now, nil)
	outcome.Shorten(f)
	reply := Reply{Outcome: &outcome}
	if outcome.Verdict != nil {
		if reply.Answer, err = f.Explain(now, explain.Question{}); err != nil {
			t.Fatal(err)
		}
	}
	packed := pack.Encode(reply)
	return pack.Decode[Reply](packed), len(packed)
}

func TestThePageDrawsTheSameFromAReply(t *testing.T) {
	const secret = "abcdef0123456789abcdef0123456789"
	for _, e := range catalog.List() {
		p := open(e.ID)
		p.Edit("secret", secret)
		for _, mode := range []state.Mode{state.Sign, state.Verify} {
			p.SetMode(mode)
			reply, _ := ask(t, p.Form, p.Form.Body.Bytes)
			got := results(p.Form, *reply.Outcome)
			if !reflect.DeepEqual(got, results(p.Form, p.Form.Compute(now, nil))) {
				t.Errorf("%s, %s: the results differ", e.ID, mode)
			}
			if strings.Contains(got.Panels["steps"], secret) {
				t.Errorf("%s, %s: the secret has lost its mark", e.ID, mode)
			}
		}
	}
}

// results returns the tab that the form shows, with the steps, which are drawn only on their own tab.
func results(f *state.Form, o state.Outcome) view.Screen {
	screen, tab := view.Results(f, o), f.Views["tab"]
	f.Views["tab"] = "steps"
	steps := view.Results(f, o)
	f.Views["tab"] = tab
	screen.Panels["steps"], screen.Panels["choices"] = steps.Panels["steps"], steps.Panels["choices"]
	maps.Copy(screen.Clips, steps.Clips)
	return screen
}

func TestALargeBodyStaysInTheWorker(t *testing.T) {
	body := append(bytes.Repeat([]byte("a"), 2*state.MaxEditable), "the end"...)
	p := open("github")
	p.SetBody(state.NewBody(body, ""))
	p.Edit("headers", "Content-Length: 2097159")
	whole := results(p.Form, p.Form.Compute(now, nil))
	signature := p.Form.Compute(now, nil).Signed.Signature

	p.SetBody(state.Body{Size: len(body), Held: "a handle"})
	reply, size := ask(t, p.Form, body)
	got := results(p.Form, *reply.Outcome)
	if size > 16<<10 || got.Clips["send"] != whole.Clips["send"] || !strings.Contains(got.Panels["send"], view.HeldBody) {
		t.Errorf("a reply of %d bytes gives %s", size, got.Panels["send"])
	}
	for _, want := range []string{"2,097,159 bytes", "2,096,199 bytes", "the end"} {
		if !strings.Contains(got.Panels["steps"], want) || !strings.Contains(whole.Panels["steps"], want) {
			t.Errorf("the steps lack %q", want)
		}
	}

	p.SetMode(state.Verify)
	p.Edit("signature", signature)
	reply, size = ask(t, p.Form, append(body, '\n'))
	p.Answered(reply.Answer)
	if html := view.Answer(p, reply.Outcome.Verdict).Panels["proof"]; size > 16<<10 || !strings.Contains(html, "First difference, at byte 2,097,160") {
		t.Errorf("a reply of %d bytes gives %s", size, html)
	}
}
