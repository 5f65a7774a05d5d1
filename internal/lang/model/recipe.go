// Package model is a recipe as plain data. The text syntax and the JSON form are
// two ways to write it, and signing/recipe gives its types their public names.
package model

import (
	"github.com/signwright/signwright/signing"
)

// The ids of the values that mean the same in every recipe.
const (
	SecretValue    = "secret"
	KeyIDValue     = "keyId"
	NonceValue     = "nonce"
	TimeValue      = "time"
	SignatureValue = "signature"
)

// The ids of the steps that every scheme with a MAC has.
const (
	KeyStep       = "key"
	MessageStep   = "message"
	MACStep       = "mac"
	SignatureStep = "signature"
)

// OurExample is the Source of an example that no vendor published.
const OurExample = "These example keys are our own, and open nothing."

// MaxSize is the most bytes that a recipe has in either of its forms, in UTF-8.
const MaxSize = 128 << 10

// Recipe is a signature scheme. The public recipe.Recipe says what each field means.
type Recipe struct {
	ID, Name  string
	About     About
	Inputs    []Input
	Steps     []Step
	Derived   []Step
	Fields    []Field
	Clock     *Clock
	Nonce     *Nonce
	OneForm   bool
	AlwaysNew bool
	AnyCase   bool
	Checks    []Check
	Detect    *Expr
	Hosts     []string
	ExactCase bool
	Redirects bool
	Example   Example
	Each      string
	Hint      *Expr
	LookAlike bool
}

// About is what a scheme's page says of it.
type About struct {
	Group   string // the heading under which the scheme is listed
	Summary string // one line
	// Rule, Traps, Refuses, MixUps and what an error means may mark code with backticks.
	Rule  string
	Traps []string
	// Library is a sentence that points to the standard library for the job,
	// for a scheme that has no snippets.
	Library string
	// Errors are what the service, or the vendor's library, says when it refuses a signature.
	Errors []ErrorText
	// Refuses says for what else a request is refused, though its signature is right.
	Refuses []string
	// MixUps say which secret is wanted, and which others are taken for it.
	MixUps []string
	// Aliases are other names under which people look for the scheme, such as services that use it.
	Aliases []string
	// Proof is how well the rule is proved: "vendor", "stand-in" or "read". Source names the code that was run, or what was read.
	Proof, Source string
	// Unsettled is what the sources disagree on, or leave open.
	Unsettled []string
}

// Proofs are the values of About.Proof, the strongest first.
var Proofs = []string{"vendor", "stand-in", "read"}

// ErrorText is a part of an error message by which a scheme is known.
type ErrorText struct {
	Text string // found anywhere in a message, in any case
	// Means, unless empty, is the cause that the message gives away. Otherwise it says only that the signature differs.
	Means string
}

// Example is a request that works, with keys that protect nothing.
type Example struct {
	Request signing.Request
	Inputs  signing.Inputs
	Time    string // RFC 3339
	Source  string // whose example it is
	// Faults are steps as a faulty program computes them, by id. They make the
	// page's broken example; with none, its message gains a line feed.
	Faults map[string]*Expr
}

// Input is a key or an option.
type Input struct {
	ID, Label string
	Help      string
	Secret    bool
	// Required inputs must be given to sign, unless the request carries them.
	// A scheme whose secret is not required signs only when it has one.
	Required bool
	Default  string
	// KeepEmpty makes "" a value of its own; otherwise it means "not given".
	KeepEmpty bool
	Choices   []Choice
	// AnyChoice makes verifying accept every choice.
	AnyChoice bool
	// From computes the input where neither the request nor the caller gives it.
	From *Expr
}

// Choice is one value that an option can take.
type Choice struct {
	Value, Label string
	Note         string // who writes it or accepts it
}

// Step is a named intermediate value. One that is absent, or that the signature
// does not need, is not shown.
type Step struct {
	ID, Label string
	Note      string // one line that explains it
	Value     *Expr
}

// TimeFormat is a way to write a time: a name, or a pattern such as "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'".
type TimeFormat string

// AnyTime, as a Clock's other format, takes any text as it stands.
const AnyTime TimeFormat = "any"

// Clock is a scheme's time and its window.
type Clock struct {
	Format TimeFormat
	// Deprecated: set Also to "unix-us".
	Micros bool
	// Deprecated: set Also to "any".
	AnyFormat bool
	// MaxAge and MaxAhead are in seconds, and include the last one. Where one
	// is nil or absent there is no such bound.
	MaxAge, MaxAhead *Expr
	// Lifetime, unless nil, is the seconds added to now when the time is written.
	Lifetime *Expr
	// Expires, unless nil or absent, is the last Unix second in which the request is fresh.
	Expires *Expr
	// From, unless nil, gives the time, in any format, of a signed request whose fields lack one.
	From *Expr
	// Also, unless empty, is another format that the service takes. Signing writes Format.
	Also TimeFormat
	// Until is Expires for a service that names the first second in which the request is stale.
	Until *Expr
}

// Nonce is a scheme's random value.
type Nonce struct {
	Length    int  // of one that we make, in letters and digits
	SingleUse bool // the service refuses one that it has seen
}

// Check is a rule beyond the signature itself.
type Check struct {
	When   *Expr
	Effect Effect
	// Only is "sign", "verify", or "" for both.
	Only                 string
	Code, Field, Message string
}

// Effect is what follows when a Check's condition holds.
type Effect string

// The effects of a check.
const (
	Warn    Effect = "warn"
	Refusal Effect = "refusal" // a warning that the service may refuse the request
	Reject  Effect = "reject"  // an error
	// Mismatch is a Refusal that also turns a signature that matches into one that does not.
	Mismatch Effect = "mismatch"
	// RejectInput is an error for a value that the caller gave, and a Refusal
	// for one that the request carries, which is signed as it stands.
	RejectInput Effect = "reject-input"
	// Clue is a hint for whoever is refused, such as that the secret looks like another kind. It changes no result.
	Clue Effect = "clue"
)

// Found, in a Clue's message, stands for the value of its condition.
const Found = "{found}"
