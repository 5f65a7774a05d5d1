package snippet

import (
	_ "embed"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
)

// Framework is a way to receive requests, to which a verifier can be wired.
type Framework struct {
	ID, Name string
	// Language is the id of its language.
	Language string
}

type wiring struct {
	Framework
	filename string
	aliases  string // with a space around each
}

// The first of each language needs no more than the standard library, where that has a server.
var wirings = [...]wiring{
	{Framework{"httplistener", "HttpListener", "csharp"}, "Verify.cs", ""},
	{Framework{"net/http", "net/http", "go"}, "verify.go", " http "},
	{Framework{"httpserver", "HttpServer", "java"}, "Verify.java", ""},
	{Framework{"node", "Node", "javascript"}, "verify.mjs", " http nodehttp nodejs "},
	{Framework{"express", "Express", "javascript"}, "verify.mjs", " expressjs "},
	{Framework{"fetch", "Next.js, Workers", "javascript"}, "verify.mjs", " next nextjs workers worker cloudflare request "},
	{Framework{"lambda", "Lambda", "javascript"}, "verify.mjs", " awslambda "},
	{Framework{"plain", "Plain PHP", "php"}, "verify.php", " php plainphp "},
	{Framework{"wsgi", "WSGI", "python"}, "verify.py", ""},
	{Framework{"flask", "Flask", "python"}, "verify.py", ""},
	{Framework{"django", "Django", "python"}, "verify.py", ""},
	{Framework{"lambda", "Lambda", "python"}, "verify.py", " awslambda "},
	{Framework{"rack", "Rack", "ruby"}, "config.ru", ""},
}

// Each file adds to its language's, and replaces the templates of the same name.
var (
	//go:embed languages/verify/csharp.txt
	csharpVerifier string
	//go:embed languages/verify/go.txt
	goVerifier string
	//go:embed languages/verify/java.txt
	javaVerifier string
	//go:embed languages/verify/javascript.txt
	javascriptVerifier string
	//go:embed languages/verify/php.txt
	phpVerifier string
	//go:embed languages/verify/python.txt
	pythonVerifier string
	//go:embed languages/verify/ruby.txt
	rubyVerifier string
)

// Frameworks lists them by language, each language's default first.
func Frameworks() []Framework {
	list := make([]Framework, len(wirings))
	for i := range wirings {
		list[i] = wirings[i].Framework
	}
	return list
}

// findWiring takes a name in any case and with any marks, such as "Next.js", and "" for the default.
func findWiring(language Language, name string) (wiring, error) {
	bare := func(name string) string { return strings.Join(model.Words(strings.ToLower(name)), "") }
	var ids, others []string
	for _, w := range wirings {
		if w.Language != language.ID {
			others = append(others, w.Language)
		} else if ids = append(ids, w.ID); bare(name) == "" || bare(name) == bare(w.ID) || among(w.aliases, bare(name)) {
			return w, nil
		}
	}
	if ids == nil {
		return wiring{}, signing.ErrNoSnippet.At("language", "There is no verifier in %s. There is one in: %s.", language.Name, strings.Join(slices.Compact(others), ", "))
	}
	return wiring{}, signing.ErrInvalid.At("framework", "For %s the framework must be one of: %s.", language.Name, strings.Join(ids, ", "))
}
