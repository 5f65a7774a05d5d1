package model

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/codec"
)

// Seal is the kind of a scheme's last operation on the secret. It says what is safe to show.
type Seal int

const (
	// Credentials send the secret, perhaps in disguise, so the signature is a secret too.
	Credentials Seal = iota
	// HMAC makes the step "mac" of the key and the message. It gives neither away.
	HMAC
	// KeyedHash makes that step a plain hash of the two together, which is as safe to show.
	KeyedHash
	// Chosen makes that step one of those two, as an input says: if is(input, …) then one else the other.
	Chosen
)

// Seal returns the kind of the step "mac".
func (r *Recipe) Seal() Seal {
	mac, _ := r.Step(MACStep)
	if input, ok := r.SealInput(); ok && input.Choices != nil && sealOf(mac.Value.Args[1]) != Credentials && sealOf(mac.Value.Args[2]) != Credentials {
		return Chosen
	}
	return sealOf(mac.Value)
}

func sealOf(x *Expr) Seal {
	switch {
	case x == nil:
	case x.Op == "hmac":
		return HMAC
	case x.Op == "hash" && len(x.Args) == 1 && joinsKeyAndMessage(x.Args[0]):
		return KeyedHash
	}
	return Credentials
}

// SealInput returns the input that chooses between two values for the step "mac".
func (r *Recipe) SealInput() (Input, bool) {
	mac, _ := r.Step(MACStep)
	if x := mac.Value; x != nil && x.Op == "if" && len(x.Args) == 3 {
		if is := x.Args[0]; is != nil && is.Op == "is" && len(is.Args) == 1 && is.Args[0] != nil && is.Args[0].Op == "value" {
			return r.Input(is.Args[0].Param)
		}
	}
	return Input{}, false
}

// Seals returns each HMAC or keyed hash that the step "mac" can be, or else its value.
func (r *Recipe) Seals() []*Expr {
	mac, ok := r.Step(MACStep)
	switch {
	case !ok:
		return nil
	case r.Seal() == Chosen:
		return slices.Clone(mac.Value.Args[1:])
	}
	return []*Expr{mac.Value}
}

// SealFor returns the one of those that some values choose, or nil if there is no such step.
func (r *Recipe) SealFor(values map[string]string) *Expr {
	mac, _ := r.Step(MACStep)
	if r.Seal() != Chosen {
		return mac.Value
	}
	if input, _ := r.SealInput(); slices.Contains(strings.Split(mac.Value.Args[0].Param, ","), values[input.ID]) {
		return mac.Value.Args[1]
	}
	return mac.Value.Args[2]
}

// joinsKeyAndMessage reports whether an expression joins those two steps, perhaps with more.
func joinsKeyAndMessage(x *Expr) bool {
	return x != nil && x.Op == "join" && slices.ContainsFunc(x.Args, IsStep(KeyStep)) && slices.ContainsFunc(x.Args, IsStep(MessageStep))
}

// TextKey is the step that takes the secret as the key.
func TextKey() Step {
	return Step{KeyStep, "Key", "The secret as UTF-8 text, not decoded.", Value(SecretValue)}
}

// SealSteps returns the last two steps: an HMAC or a keyed hash, and its encoding.
func SealSteps(seal *Expr, encoding string) []Step {
	mac := Step{MACStep, "HMAC", "The raw bytes that the key and the message give.", seal}
	hash, known := codec.FindHash(seal.Param)
	switch {
	case seal.Op == "hmac" && known:
		mac.Label = "HMAC-" + strings.ReplaceAll(hash.Label, "-", "")
	case seal.Op == "hash":
		if mac.Label, mac.Note = "Hash", "A plain hash with the key inside it, not an HMAC."; known {
			mac.Label = hash.Label
		}
	}
	signature := Step{SignatureStep, "Signature", "Those bytes in the chosen encoding.", Op("encode", encoding, Ref(MACStep))}
	if e, ok := codec.FindEncoding(encoding); ok {
		signature.Note = "Those bytes as " + e.Label + "."
	}
	return []Step{mac, signature}
}
