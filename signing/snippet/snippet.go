// Package snippet prints a recipe as a program that signs a request, in one of ten
// languages, or that verifies requests, in one of seven. One printer serves them all:
// a language is a file of small templates in the folder languages.
package snippet

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// Language is one in which snippets are printed.
type Language struct{ ID, Name string }

// Snippet is a whole program.
type Snippet struct{ Language, Filename, Code string }

var (
	//go:embed languages/bash.txt
	bash string
	//go:embed languages/csharp.txt
	csharp string
	//go:embed languages/go.txt
	golang string
	//go:embed languages/java.txt
	java string
	//go:embed languages/javascript.txt
	javascript string
	//go:embed languages/objective-c.txt
	objectiveC string
	//go:embed languages/php.txt
	php string
	//go:embed languages/powershell.txt
	powershell string
	//go:embed languages/python.txt
	python string
	//go:embed languages/ruby.txt
	ruby string
)

var languages = [...]struct {
	Language
	filename         string
	source, verifier *string // pointers, so that an engine that prints nothing links none
}{
	{Language{"bash", "Bash"}, "sign.sh", &bash, nil},
	{Language{"csharp", "C#"}, "Sign.cs", &csharp, &csharpVerifier},
	{Language{"go", "Go"}, "sign.go", &golang, &goVerifier},
	{Language{"java", "Java"}, "Sign.java", &java, &javaVerifier},
	{Language{"javascript", "JavaScript"}, "sign.mjs", &javascript, &javascriptVerifier},
	{Language{"objective-c", "Objective-C"}, "sign.m", &objectiveC, nil},
	{Language{"php", "PHP"}, "sign.php", &php, &phpVerifier},
	{Language{"powershell", "PowerShell"}, "sign.ps1", &powershell, nil},
	{Language{"python", "Python"}, "sign.py", &python, &pythonVerifier},
	{Language{"ruby", "Ruby"}, "sign.rb", &ruby, &rubyVerifier},
}

var parsed [len(languages)]struct {
	once sync.Once
	templates
}

// templatesOf returns a language's templates for a new program. It reads them once.
func templatesOf(language int) templates {
	p := &parsed[language]
	p.once.Do(func() { p.templates = parseTemplates(*languages[language].source) })
	return p.templates
}

// Languages lists the languages by name.
func Languages() []Language {
	list := make([]Language, len(languages))
	for i := range languages {
		list[i] = languages[i].Language
	}
	return list
}

// Print returns a program that signs req and prints its URL, its headers and,
// where the scheme writes into it, its body. For a scheme that has no fields
// the program prints the signature.
//
// No secret need be given, and none is printed: the program reads each from the
// environment, as SIGNING_SECRET or SIGNING_KEY_ID. So too for what the request
// holds under a telling name, as SIGNING_COOKIE_HEADER_VALUE. It makes a new time and
// nonce unless SIGNING_TIME and SIGNING_NONCE fix them. A recipe that cannot be
// printed gives [signing.ErrNoSnippet].
func Print(r *recipe.Recipe, req signing.Request, inputs signing.Inputs, language string) (*Snippet, error) {
	i, err := findLanguage(language)
	if err != nil {
		return nil, err
	}
	p := &printer{templates: new(templatesOf(i)), derived: map[string]*node{}}
	code, err := p.program(r, req, inputs)
	if err != nil {
		return nil, err
	}
	return &Snippet{languages[i].ID, languages[i].filename, code}, nil
}

// findLanguage returns the place of a language in the list.
func findLanguage(id string) (int, error) {
	var ids []string
	for i := range languages {
		if ids = append(ids, languages[i].ID); strings.EqualFold(strings.TrimSpace(id), languages[i].ID) {
			return i, nil
		}
	}
	code := signing.ErrInvalid
	if id == "" {
		code = signing.ErrMissing
	}
	return 0, code.At("language", "The language must be one of: %s.", strings.Join(ids, ", "))
}

// printer writes one program.
type printer struct {
	*templates
	recipe   *model.Recipe // in today's terms, without its secrets
	fields   []*field
	redactor *recipe.Redactor
	given    signing.Request   // normalized, with its secrets
	request  signing.Request   // the same as the program starts with it, unsigned
	values   map[string]string // given, default or carried by the request
	public   signing.Inputs    // those values without their secrets

	rehearsals [2]*rehearsal
	written    int      // how many of the fields the function has come past
	assumed    []string // what was worked out from this request
	writesBody bool

	omissions  []omission
	required   []string // the environment variables that the request needs
	bodyInFile bool

	words     []string    // see foreignWords
	variables []*variable // each after those that it uses
	derived   map[string]*node
	moment    *node    // the clock's reading
	defining  string   // the id of the variable being printed, after which its lists are named
	depth     int      // of loops
	names     []string // the identifiers that are taken
	lines     []string // of the block being written
	locals    []string
	// settled means that the URL changes no more before the signature is made.
	settled bool

	verifies bool  // the program is a verifier
	oneItem  *node // stands for the body, where each item of it is signed
}

func (p *printer) program(r *recipe.Recipe, req signing.Request, inputs signing.Inputs) (string, error) {
	applying, err := p.read(r, req, inputs)
	if err != nil {
		return "", err
	}
	p.unsign(applying)
	if each := p.recipe.Each; each != "" {
		if second, _ := jsontree.Find(p.request.Body, each+".1"); second != nil {
			p.fail("a snippet signs one item, and " + each + " has several. Leave one in the list")
		}
	}
	function, arguments := p.function()
	main := p.main(arguments)
	title := p.comment("Signs a request for " + p.recipe.Name + ". " + p.usage() +
		sentence(" The function is written for this request's ", p.assumed, "."))
	if p.lacks != "" {
		return "", p.noSnippet()
	}
	p.use("program")
	helpers := p.needed("helper:")
	return p.assemble(title, function, helpers, main), nil
}

// assemble comes last, as the imports depend on all else that was printed.
func (p *printer) assemble(title, function string, helpers []string, main string) string {
	imports := p.needed("import:")
	if names := p.needed("import-name:"); names != nil {
		imports = slices.Insert(imports, 0, p.fill("import-names", names...))
	}
	return p.fill("program", title, p.fill("imports", imports...), function, p.fill("helpers", helpers...), main) + "\n"
}

func (p *printer) noSnippet() error {
	if library := p.recipe.About.Library; library != "" {
		return signing.ErrNoSnippet.At("scheme", "This scheme's canonical form is too long for a snippet. %s", library)
	}
	return signing.ErrNoSnippet.At("scheme", "There is no snippet for %s: %s.", p.recipe.Name, p.lacks)
}

// usage names the environment variables that the program reads.
func (p *printer) usage() string {
	var required, optional, fixing []string
	for _, v := range p.variables {
		switch name := model.EnvironmentName(v.id); {
		case v.name == "":
		case v.role == clockOrNonce:
			fixing = append(fixing, name)
		case v.role == parameter && p.fromEnvironment(v.id) && p.optional(v.id):
			optional = append(optional, name)
		case v.role == parameter && p.fromEnvironment(v.id):
			required = append(required, name)
		}
	}
	for _, name := range p.required {
		if !slices.Contains(required, name) {
			required = append(required, name)
		}
	}
	return sentence("Set ", required, " in the environment. ") + sentence("Optional: ", optional, ". ") +
		strings.Replace(sentence("To repeat a signature, set ", fixing, "."), "_TIME", "_TIME (Unix seconds)", 1)
}

func sentence(start string, items []string, end string) string {
	last := len(items) - 1
	switch {
	case last < 0:
		return ""
	case last > 0:
		start += strings.Join(items[:last], ", ") + " and "
	}
	return start + items[last] + end
}
