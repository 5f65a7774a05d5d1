package state

import (
	"strings"
	"testing"
)

func TestCodeFollowsTheModeAndTheSide(t *testing.T) {
	for _, c := range []struct {
		scheme, attributes, views string
		want                      string // the file, or a part of the error
	}{
		{"stripe", "mode=sign", "purpose=verify", "sign.sh"},
		{"stripe", "mode=verify", "", "verify.mjs"},
		{"stripe", "mode=verify", "purpose=sign", "sign.sh"},
		{"stripe", "mode=verify", SideView + "=signer", "sign.sh"},
		{"stripe", "mode=verify language=py", "", "verify.py"},
		// An embed that names a language with no verifier keeps its code.
		{"stripe", "mode=verify language=pwsh", "", "sign.ps1"},
		{"stripe", "mode=verify language=pwsh", "purpose=verify", "verify.mjs"},
		{"uploadcare", "mode=verify", "", "sign.sh"},
		{"uploadcare", "mode=verify", "purpose=verify", "verify.mjs"},
		{"onshape", "mode=verify", SideView + "=verifier", "sign.sh"},
		{"onshape", "mode=verify", "purpose=verify", "There is no verifier for Onshape"},
	} {
		f := configured(c.scheme, strings.ReplaceAll(c.attributes, " ", "&")).Form
		key, value, _ := strings.Cut(c.views, "=")
		f.Views[key] = value
		if code := f.Code(); code.Err != nil && !strings.Contains(code.Err.Message, c.want) || code.Err == nil && code.Program.Filename != c.want {
			t.Errorf("%+v: got %+v, %v", c, code.Program, code.Err)
		}
	}
}

func TestAnEmbedNamesTheFramework(t *testing.T) {
	f := configured("github", "mode=verify&language=python&framework=Flask").Form
	if code := f.Code(); code.Framework != "flask" || !strings.Contains(code.Program.Code, "import flask") {
		t.Errorf("got %q", code.Framework)
	}
	if f.Views[LanguageView] = "javascript"; f.Code().Framework != "node" {
		t.Errorf("another language has %q", f.Code().Framework)
	}
	if shared, err := f.EmbedCode("embed", ""); err != nil || !strings.Contains(shared.Text, `framework="Flask"`) {
		t.Errorf("the embed's code is %s: %v", shared.Text, err)
	}
}
