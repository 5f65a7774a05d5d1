package signer

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
)

// Given checks the caller's inputs and returns those that the recipe declares.
func (r *Scheme) Given(inputs signing.Inputs) (map[string]string, []signing.Warning, error) {
	values := map[string]string{}
	var warnings []signing.Warning
	for _, input := range r.Inputs {
		value, present := inputs[input.ID]
		if !present || value == "" && !input.KeepEmpty {
			continue
		}
		if len(value) > signing.MaxValue {
			return nil, nil, signing.ErrTooLarge.At(input.ID, "%s is longer than the limit of %d KiB.", input.Label, signing.MaxValue>>10)
		}
		if input.Choices != nil {
			var err error
			if value, err = findChoice(input, value); err != nil {
				return nil, nil, err
			}
		}
		values[input.ID] = value
		warnings = append(warnings, suspicious(input, value)...)
	}
	if len(values) < len(inputs) {
		warnings = append(r.misspelt(inputs), warnings...)
	}
	return values, warnings, nil
}

func findChoice(input model.Input, value string) (string, error) {
	var known []string
	for _, choice := range input.Choices {
		if strings.EqualFold(choice.Value, strings.TrimSpace(value)) {
			return choice.Value, nil
		}
		known = append(known, choice.Value)
	}
	return "", signing.ErrInvalid.At(input.ID, "%s must be one of: %s.", input.Label, strings.Join(known, ", "))
}

// suspicious warns of what copying tends to add to a key. It may be part of
// the key, so it is never removed.
func suspicious(input model.Input, value string) []signing.Warning {
	var code, fault string
	switch {
	case strings.TrimSpace(value) != value:
		code, fault = "input-whitespace", "starts or ends with white space"
	case strings.ContainsFunc(value, func(r rune) bool { return r > unicode.MaxASCII && unicode.Is(unicode.Cf, r) }):
		code, fault = "input-invisible", "holds an invisible character"
	case len(value) > 2 && value[0] == value[len(value)-1] && (value[0] == '"' || value[0] == '\'') && input.Secret:
		code, fault = "input-quoted", "has quote marks around it"
	default:
		return nil
	}
	return []signing.Warning{{Code: code, Field: input.ID, Message: input.Label + " " + fault + ". It is used as given."}}
}

// misspelt warns of an input such as key_id, which would be passed over in silence.
func (r *Scheme) misspelt(inputs signing.Inputs) []signing.Warning {
	var warnings []signing.Warning
	for _, id := range slices.Sorted(maps.Keys(inputs)) {
		plain := strings.ReplaceAll(strings.ReplaceAll(id, "_", ""), "-", "")
		for _, input := range r.Inputs {
			if id != input.ID && strings.EqualFold(plain, input.ID) {
				warnings = append(warnings, signing.Warning{Code: "unknown-input", Field: input.ID,
					Message: "There is no input " + id + ". Did you mean " + input.ID + "?"})
			}
		}
	}
	return warnings
}

// withDefaults returns the values, and the default of each input that they lack.
func (r *Scheme) withDefaults(values map[string]string) map[string]string {
	values = maps.Clone(values)
	for _, input := range r.Inputs {
		if _, present := values[input.ID]; !present && input.Default != "" {
			values[input.ID] = input.Default
		}
	}
	return values
}

// derive computes the inputs that are still unknown, where the recipe says how.
func (e *evaluation) derive() {
	for _, d := range e.scheme.Derived {
		if !e.scheme.Placed(d.ID) {
			e.Values[d.ID] = e.text(d.Value)
		}
	}
	for _, input := range e.scheme.Inputs {
		if _, known := e.Values[input.ID]; !known && input.From != nil {
			if text := e.text(input.From); text != "" && len(text) <= signing.MaxValue {
				e.Values[input.ID] = text
			}
		}
	}
}

// combinations returns the values once for each way to choose the inputs that
// are free. Those that the values have already come first.
func (r *Scheme) combinations(values map[string]string, free func(model.Input) bool) []map[string]string {
	all := []map[string]string{values}
	for _, input := range r.Inputs {
		if !free(input) {
			continue
		}
		for _, base := range all {
			for _, choice := range input.Choices {
				if choice.Value != base[input.ID] {
					other := maps.Clone(base)
					other[input.ID] = choice.Value
					all = append(all, other)
				}
			}
		}
	}
	return all
}

func (r *Scheme) missing(id string) error {
	return signing.ErrMissing.At(id, "%s is needed.", r.Label(id))
}

// VerifyInputs returns the inputs that verifying cannot read from the request.
func (r *Scheme) VerifyInputs() []model.Input {
	return slices.DeleteFunc(slices.Clone(r.Inputs), func(input model.Input) bool {
		onlySigns := !r.Uses(model.IsValue(input.ID)) && input.Choices == nil &&
			slices.ContainsFunc(r.Derived, func(d model.Step) bool {
				_, placed := fields.Holder(r.Fields, d.ID)
				return placed && model.Names(d.Value, input.ID) && (!input.Secret || r.IsSecret(d.ID))
			})
		return onlySigns || input.AnyChoice || model.Names(input.From, model.SignatureValue) || r.followsDerived(input, func(string) bool { return true }) ||
			slices.ContainsFunc(r.Fields, func(f fields.Field) bool { return f.Holds(input.ID) || model.Names(f.When, input.ID) })
	})
}
