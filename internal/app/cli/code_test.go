package cli

import "testing"

func TestCodeVerifiesForAWebhookAndSignsForAnAPI(t *testing.T) {
	user := call{secret: "my-own-secret-0123"}
	user.run(t, "code", "stripe", "py").want(t, 0, "def verify(request, secret)", "compare_digest", "wsgiref").lacks(t, user.secret)
	user.run(t, "code", "stripe", "JS", "--framework", "Next.js").want(t, 0, "request.arrayBuffer()")
	user.run(t, "code", "stripe", "python", "--purpose", "sign").want(t, 0, "def sign(request, secret)").lacks(t, user.secret)
	user.run(t, "code", "github", "python", "-i", "algorithm=sha1").want(t, 0, `"X-Hub-Signature"`).lacks(t, "sha256")
	// The example's key is not the user's.
	user.run(t, "code", "onepagecrm", "go").want(t, 0, "func sign(", "SIGNING_KEY_ID").lacks(t, "4e0046526381906f7e000002", user.secret)
	user.run(t, "code", "onshape", "ruby", "--request", writeFile(t, "request.txt", "curl https://cad.onshape.com/api/mine")).want(t, 0, "/api/mine")
	if result := user.run(t, "code", "slack", "javascript", "--json").want(t, 0).object(t); result["filename"] != "verify.mjs" || result["language"] != "javascript" {
		t.Errorf("got %v", result)
	}
}

func TestCodeForARecipesFile(t *testing.T) {
	file := writeFile(t, "acme.scheme", "version 1\nscheme acme \"Acme\"\nsecret \"Secret\"\nmessage = body\n"+
		"signature = hex(hmac(sha256, secret, message))\nheader X-Acme = \"{signature}\"\n")
	call{}.run(t, "schemes", file).want(t, 0, "acme · Acme")
	call{}.run(t, "code", file, "python").want(t, 0, "def sign(", "X-Acme")
	call{}.run(t, "code", file, "python", "--framework", "flask").want(t, 0, "def verify(", "X-Acme", "import flask")
}

func TestCodeSaysWhatThereIs(t *testing.T) {
	call{}.run(t, "completion", "foo").want(t, 2, "Give bash")
	call{}.run(t, "help", "foo").want(t, 2, "unknown command")
	for text, args := range map[string][]string{
		"Give LANGUAGE":                          {"stripe"},
		"must be one of: bash, csharp":           {"stripe", "cobol"},
		"add --purpose sign":                     {"stripe", "bash"},
		"must be one of: wsgi, flask, django":    {"stripe", "python", "--framework", "express"},
		`must be "sign" or "verify"`:             {"stripe", "python", "--purpose", "check"},
		`purpose is "verify" has a framework`:    {"stripe", "python", "--purpose", "sign", "--framework", "flask"},
		"There is no verifier for Onshape: a ve": {"onshape", "python", "--purpose", "verify"},
		"Did you mean standard-webhooks?":        {"svix", "python"},
	} {
		call{}.run(t, append([]string{"code"}, args...)...).want(t, 2, text)
	}
}
