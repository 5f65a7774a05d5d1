// Package job is what the page and its Worker say to each other. A message is
// an object with one of these values, packed, under "packed". Whatever may be
// large goes beside it under "body" or "paste", and so stays out of the page's engine.
package job

import (
	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/signing"
)

// Job asks for data to draw, and ends the job before it.
type Job struct {
	ID int
	// Form is transferred, and so is Exported. Body and Paste name what comes beside the job, which is read once for each name.
	Form, Exported []byte
	Inquiry        *state.Inquiry
	Body, Paste    string

	// The Worker answers in this order. Export is "markdown" or "vectors".
	Export                      string
	Outcome, Code, Rows, Answer bool
	// Pick asks for the paste's one request. Unless it is Stray, a paste that holds more is Evidence.
	Pick, Stray bool
	// Rest asks for nothing, not even warming, until the next job.
	Rest bool
}

// Reply has the ID of its job, and one thing more.
type Reply struct {
	ID int
	// Doing says what takes time, and Percent how far it has come.
	Doing   string
	Percent int

	Export   *Export
	Outcome  *state.Outcome
	Code     *state.Code
	Answer   *state.Answer
	Rows     []state.Row // not nil, if they were asked for
	Pasted   *state.Pasted
	Evidence bool
	// Read means that an inquiry's paste has been read, and Kept is that paste for its draft.
	Read bool
	Kept *state.KeptPaste

	// Done ends the job, with the Failure that cut it short, if one did.
	Done    bool
	Failure *signing.Error
}

// Export is a file to save, or the reason why there is none.
type Export struct {
	Name, Text string
	Err        *signing.Error
}
