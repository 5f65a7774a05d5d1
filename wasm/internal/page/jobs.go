//go:build js

package page

import (
	"github.com/signwright/signwright/internal/app/pack"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/wasm/internal/job"
	"github.com/signwright/signwright/wasm/internal/js"
)

// jobs is the page's side of the Worker. Only the newest job counts.
type jobs struct {
	// started means that the Worker is there or on its way. Meanwhile the newest job waits in unsent.
	started bool
	worker  js.Value
	unsent  jsontree.Object
	count   int
	// answer takes the replies to the newest job, each with the large body beside it. It is nil when there is no job.
	answer func(reply job.Reply, body js.Value)
}

// start has the loader fetch the library's engine. The loader says how that goes, and offers to try again.
func (j *jobs) start(p *page) {
	if j.started {
		return
	}
	j.started = true
	p.later(func() {
		worker, ok := js.Await(p.host.Call("startWorker"))
		stopped := func(js.Value) {
			j.started, j.worker = false, js.Value{}
			j.receive(p, job.Reply{ID: j.count, Done: true, Failure: &signing.Error{Message: "The background worker stopped. Any change starts it again."}}, js.Value{})
		}
		if !ok {
			stopped(worker)
			return
		}
		p.on(worker, "error", func(event js.Value) { worker.Call("terminate"); stopped(event) })
		p.on(worker, "message", func(event js.Value) {
			data := event.Get("data")
			j.receive(p, pack.Decode[job.Reply](data.Get("packed").Bytes()), data.Get("body"))
		})
		j.worker = worker
		j.flush()
	})
}

func (j *jobs) send(p *page, work job.Job, body, paste held, answer func(job.Reply, js.Value)) {
	j.count++
	p.inquiring = ""
	work.ID, work.Body, work.Paste = j.count, body.id, paste.id
	j.answer, j.unsent = answer, jsontree.NewObject("packed", pack.Encode(work), "body", body.content, "paste", paste.content)
	j.start(p)
	j.flush()
}

func (j *jobs) flush() {
	if j.worker.Truthy() && j.unsent != nil {
		j.worker.Call("postMessage", j.unsent)
		j.unsent = nil
	}
}

// cancel ends the last job, if it is still under way.
func (j *jobs) cancel(p *page) {
	if j.answer != nil {
		j.send(p, job.Job{}, held{}, held{}, nil)
		p.byID("working").Set("hidden", true)
	}
}

// rest is a job that lasts until the next one.
func (j *jobs) rest(p *page) {
	if j.started {
		j.send(p, job.Job{Rest: true}, held{}, held{}, func(job.Reply, js.Value) {})
		p.byID("working").Set("hidden", true)
	}
}

func (j *jobs) receive(p *page, reply job.Reply, body js.Value) {
	answer := j.answer
	if answer == nil || reply.ID != j.count {
		return
	}
	if reply.Doing != "" {
		p.byID("working").Set("hidden", p.prerendered)
		p.byID("working-text").Set("textContent", reply.Doing)
		p.byID("working-bar").Set("value", float64(reply.Percent)/100)
		return
	}
	if reply.Done || reply.Pasted != nil || reply.Evidence {
		j.answer = nil
		p.byID("working").Set("hidden", true)
	}
	answer(reply, body)
}
