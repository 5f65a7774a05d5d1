package recipe_test

import (
	"fmt"
	"log"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

func ExampleRecipe() {
	message := recipe.Join("\n", recipe.Method(), recipe.Target(), recipe.Value("time"),
		recipe.Encode("hex", recipe.Hash("sha256", recipe.Body())))
	window := recipe.Seconds(5 * time.Minute)
	lamps := &recipe.Recipe{
		ID: "lamps", Name: "Lamp shop",
		Inputs: []recipe.Input{
			{ID: "keyId", Label: "Key id", Required: true},
			{ID: "secret", Label: "Secret", Secret: true, Required: true},
		},
		Steps: append([]recipe.Step{{ID: "message", Label: "Message", Value: message}},
			recipe.TextKeySteps("sha256", "base64")...),
		Fields: []recipe.Field{
			{In: recipe.InHeader, Name: "X-Timestamp", Value: "{time}"},
			{In: recipe.InHeader, Name: "Authorization", Value: "Lamp {keyId}:{signature}"},
		},
		Clock: &recipe.Clock{Format: recipe.UnixSeconds, MaxAge: window, MaxAhead: window},
	}
	if err := lamps.Validate(); err != nil {
		log.Fatal(err)
	}
	signed, err := lamps.Sign(
		signing.Request{Method: "GET", URL: "https://api.example.com/v1/lamps"},
		signing.Inputs{"keyId": "shop-1", "secret": "example-secret"},
		signing.SignOptions{Time: time.Unix(1710504000, 0)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(signed.Request.Headers.Get("Authorization"))
	// Output: Lamp shop-1:JssVUiMhM2yj051sy5kyicaeVl7SpW/mS7mPa2/lJJo=
}
