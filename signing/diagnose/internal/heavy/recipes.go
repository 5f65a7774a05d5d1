package heavy

import (
	"fmt"

	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// customRecipes come near the limits of a valid recipe, each in its own way.
func customRecipes() []*Recipe {
	parts := func(groups, each int, part func(i int) *Expr) *Expr {
		var joined []*Expr
		for i := range groups {
			var group []*Expr
			for j := range each {
				group = append(group, part(i*each+j))
			}
			joined = append(joined, Join(".", group...))
		}
		return Join("\n", append(joined, Value(TimeValue), Body())...)
	}
	text := func(i int) *Expr { return Text(fmt.Sprint("t", i)) }

	choices := custom("many-choices", Join("", Value("a"), Value("b"), parts(8, 8, text)))
	for _, id := range []string{"a", "b"} {
		input := Input{ID: id, Label: id, Default: "0", AnyChoice: true}
		for i := range 8 {
			input.Choices = append(input.Choices, Choice{Value: fmt.Sprint(i), Label: fmt.Sprint(i)})
		}
		choices.Inputs = append(choices.Inputs, input)
	}
	plain := custom("plain-hash", nil)
	plain.Steps = []Step{{ID: SignatureStep, Label: "Signature", Value: Encode("hex", Hash("sha512", Join(":", Value(SecretValue), Value(TimeValue), URL(), Body())))}}
	return []*Recipe{
		custom("many-parts", parts(30, 28, text)),
		custom("many-hashes", parts(20, 8, func(i int) *Expr {
			if i%8 == 0 {
				return Encode("hex", Hash("sha512", Join("", text(i), Body())))
			}
			return Encode("hex", Hash("sha512", Join("", text(i), URL())))
		})),
		custom("rewrites-body", Join("", Value(TimeValue), Encode("base64", Hash("md5", Lower(Body()))), Encode("hex", Body()))),
		choices, plain,
	}
}

func custom(id string, message *Expr) *Recipe {
	return &Recipe{
		ID: id, Name: id, Inputs: []Input{{ID: SecretValue, Label: "Secret", Secret: true, Required: true}},
		Steps:   append([]Step{{ID: MessageStep, Label: "Message", Value: message}}, TextKeySteps("sha256", "hex")...),
		Fields:  []Field{{In: InHeader, Name: "X-Time", Value: "{time}"}, {In: InHeader, Name: "X-Signature", Value: "{signature}"}},
		Clock:   &Clock{Format: UnixMillis},
		Example: Example{Request: signing.Request{Method: "POST", URL: "https://example.com/a?b=c"}, Inputs: signing.Inputs{SecretValue: "example-secret"}},
	}
}
