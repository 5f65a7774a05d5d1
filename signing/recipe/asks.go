package recipe

import "slices"

// VerifyInputs returns the inputs that verifying cannot read from the request.
func (r *Recipe) VerifyInputs() []Input {
	return slices.DeleteFunc(slices.Clone(r.Inputs), func(input Input) bool {
		return input.AnyChoice || dependsOn(input.From, SignatureValue) ||
			slices.ContainsFunc(r.Fields, func(f Field) bool { return f.Holds(input.ID) || dependsOn(f.When, input.ID) })
	})
}
