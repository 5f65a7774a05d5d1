package recipe

import "slices"

// VerifyInputs returns the inputs that verifying cannot read from the request.
func (r *Recipe) VerifyInputs() []Input {
	return slices.DeleteFunc(slices.Clone(r.Inputs), func(input Input) bool {
		onlySigns := !r.usesValue(input.ID) && !input.Secret && input.Choices == nil &&
			slices.ContainsFunc(r.Derived, func(d Step) bool {
				_, placed := holder(r.Fields, d.ID)
				return placed && dependsOn(d.Value, input.ID)
			})
		return onlySigns || input.AnyChoice || dependsOn(input.From, SignatureValue) || r.followsDerived(input, func(string) bool { return true }) ||
			slices.ContainsFunc(r.Fields, func(f Field) bool { return f.Holds(input.ID) || dependsOn(f.When, input.ID) })
	})
}
