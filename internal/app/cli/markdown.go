package cli

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/signing/paste"
)

// codeBlock is one of a Markdown file.
type codeBlock struct {
	language string // in lower case, or ""
	code     []byte // without the margin of its list or quotation
	line     int    // of its first line of code
}

func isMarkdownName(name string) bool {
	return slices.Contains([]string{".md", ".mdx", ".markdown"}, strings.ToLower(filepath.Ext(name)))
}

const (
	requestLinePattern = `(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)[ \t]+(/|https?:|\S+ HTTP/)`
	promptPattern      = `[ \t]*([$>] )?`
)

var (
	fenceLine = regexp.MustCompile("(^|[\r\n])[ \t>*+.0-9-]*(```|~~~)")
	// A comment above a command looks like a heading.
	startsAsRequest = regexp.MustCompile(`^(\s|#.*\n)*` + promptPattern + `(` + requestLinePattern + `|curl(\.exe)?\s+(-|['"\\]|https?:)|(await )?fetch\(|Invoke-)`)
	holdsRequest    = regexp.MustCompile(`(?m)^` + promptPattern + `(` + requestLinePattern + `|curl(\.exe)?\s(?s:.*)(://|\s-[HXd]|\s--(header|data|json)))`)
	startsAsReply   = regexp.MustCompile(`^(\s|#.*\n|//.*\n)*(< )?HTTP/[0-9.]+ [0-9]{3}`)
	pipesToShell    = regexp.MustCompile(`\|\s*(sudo\s+(-\w+\s+)*)?((ba|z)?sh|tar)\b`)
)

// looksLikeMarkdown reports whether text has a fence that is not in the body of a request.
func looksLikeMarkdown(source []byte) bool {
	return (bytes.Contains(source, []byte("```")) || bytes.Contains(source, []byte("~~~"))) && !startsAsRequest.Match(source) && fenceLine.Match(source)
}

// codeBlocks returns the blocks that hold anything, fenced or indented. Those in an HTML comment are not shown, and so are left out.
func codeBlocks(source []byte) (blocks []codeBlock) {
	if !bytes.Contains(source, []byte("\n")) {
		source = bytes.ReplaceAll(source, []byte("\r"), []byte("\n"))
	}
	document := parser.NewParser(parser.WithBlockParsers(
		util.Prioritized(parser.NewSetextHeadingParser(), 1),
		util.Prioritized(parser.NewThematicBreakParser(), 2),
		util.Prioritized(parser.NewListParser(), 3),
		util.Prioritized(parser.NewListItemParser(), 4),
		util.Prioritized(&anyIndentFences{BlockParser: parser.NewFencedCodeBlockParser()}, 5),
		util.Prioritized(parser.NewCodeBlockParser(), 6),
		util.Prioritized(parser.NewATXHeadingParser(), 7),
		util.Prioritized(parser.NewBlockquoteParser(), 8),
		util.Prioritized(onlyComments{parser.NewHTMLBlockParser()}, 9),
		util.Prioritized(parser.NewParagraphParser(), 10),
	)).Parse(text.NewReader(source))

	line, counted := 1, 0
	_ = ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		fenced, isFenced := node.(*ast.FencedCodeBlock)
		if entering && (isFenced || node.Kind() == ast.KindCodeBlock) && node.Lines().Len() > 0 {
			start := node.Lines().At(0).Start
			line, counted = line+bytes.Count(source[counted:start], []byte("\n")), start
			block := codeBlock{code: node.Lines().Value(source), line: line}
			if isFenced {
				block.language = strings.ToLower(strings.Trim(string(fenced.Language(source)), "{.}\r"))
			}
			if len(bytes.TrimSpace(block.code)) > 0 {
				blocks = append(blocks, block)
			}
		}
		return ast.WalkContinue, nil
	})
	return blocks
}

// anyIndentFences takes a fence however deep it is, as MDX and MkDocs do in their tabs and notes.
type anyIndentFences struct {
	parser.BlockParser
	fence  []byte // of the block that is open
	indent int
}

func (*anyIndentFences) CanAcceptIndentedLine() bool { return true }

func (p *anyIndentFences) Open(parent ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	line, _ := reader.PeekLine()
	indent, at := util.IndentWidth(line, reader.LineOffset())
	node, next := p.BlockParser.Open(parent, reader, pc)
	if node != nil {
		p.fence, p.indent = line[at:len(line)-len(bytes.TrimLeft(line[at:], string(line[at])))], indent
	}
	return node, next
}

func (p *anyIndentFences) Continue(node ast.Node, reader text.Reader, pc parser.Context) parser.State {
	line, _ := reader.PeekLine()
	indent, _ := util.IndentWidth(line, reader.LineOffset())
	if bare := bytes.TrimSpace(line); indent <= p.indent && bytes.HasPrefix(bare, p.fence) && len(bytes.Trim(bare, string(p.fence))) == 0 {
		reader.AdvanceToEOL()
		return parser.Close
	}
	return p.BlockParser.Continue(node, reader, pc)
}

// onlyComments lets no other HTML swallow the fence below it, as <details> or a component of MDX would.
type onlyComments struct{ parser.BlockParser }

func (p onlyComments) Open(parent ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	if line, _ := reader.PeekLine(); !bytes.HasPrefix(bytes.TrimSpace(line), []byte("<!--")) {
		return nil, parser.NoChildren
	}
	return p.BlockParser.Open(parent, reader, pc)
}

// parse reads the block in a fence of its own, so that its last line end is the fence's unless Content-Length counts it.
func (b codeBlock) parse() (*paste.Result, error) {
	fence := []byte("```")
	for bytes.Contains(b.code, fence) {
		fence = append(fence, fence...)
	}
	fenced := slices.Concat(fence, []byte("\n"), b.code, fence)
	result, err := paste.Parse(fenced, nil)
	if err != nil && b.meansRequest() { // so that the error has the file's line
		return paste.Parse(append(bytes.Repeat([]byte("\n"), max(0, b.line-2)), fenced...), nil)
	}
	return result, err
}

// meansRequest reports whether a block is plainly meant as a request, whether or not it can be read.
func (b codeBlock) meansRequest() bool {
	if holdsRequest.Match(b.code) {
		return true
	}
	if slices.Contains([]string{"http", "curl", "har"}, b.language) {
		return !startsAsReply.Match(b.code)
	}
	return !bytes.HasPrefix(bytes.TrimSpace(b.code), []byte("curl")) && state.BrokenCommand(b.code) != nil
}

// mayBeLog reports whether a block may be what a program printed. In code, a header's name is no request.
func (b codeBlock) mayBeLog() bool {
	return slices.Contains([]string{"", "text", "txt", "plaintext", "log", "console"}, b.language) && !startsAsReply.Match(b.code)
}

// mayBeOther reports whether a block that was read in some format may be no request at all, such as settings, a link or an install command.
func (b codeBlock) mayBeOther(format string) bool {
	return format == "headers" || format == "url" || pipesToShell.Match(b.code)
}
