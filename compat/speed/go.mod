// A module of its own, so that users of the library do not inherit stripe-go.
module github.com/signwright/signwright/compat/speed

go 1.26.0

require (
	github.com/signwright/signwright v0.0.0
	github.com/stripe/stripe-go/v85 v85.0.0
)

replace github.com/signwright/signwright => ../..
