package paste

import (
	"slices"
	"strings"
)

// unfence returns the first code block of Markdown or of a chat message, at its
// own line numbers and with the line end before its closing fence. It reports
// whether the text has one.
func unfence(text string, whole *Entry) (block string, ok bool) {
	start := contentOf(text)
	if code, ok := inlineCode(trimUnseen(start.rest)); ok {
		return lineReader{code, start.number}.inPlace(), true
	}
	if !strings.Contains(text, "```") && !strings.Contains(text, "~~~") {
		return text, false
	}
	l := start
	before, fence := openingFence(l.peek())
	for ; fence == "" && l.rest != ""; before, fence = openingFence(l.peek()) {
		l.next()
	}
	above, margin := start.upTo(l), strings.Map(marginOf, before)
	inLine := len(margin) < len(before)
	if inLine {
		above, margin = above+before, ""
	}
	l.take(len(before) + len(fence))
	switch {
	case fence == "":
		return text, false
	case trimUnseen(l.rest) == "": // a closing fence, copied without its partner
		return text[:len(text)-len(l.rest)-len(fence)], true
	case strings.HasSuffix(trimUnseen(above), ":") && isFinishedCurl(above): // a sentence that speaks of curl
	case isCurl(above) || isFetch(above) || isPowerShell(above) || isCurlLog(above),
		inLine && (strings.Contains(above, " HTTP/") || strings.Contains(above, `{"`) || strings.Contains(above, `": "`)):
		return text, false // the fence is in a body
	}
	skipLanguage(&l)
	block, below := cutAtClosingFence(l, fence, margin)
	if above != "" || trimUnseen(below) != "" {
		whole.warn("paste-skipped", "paste", "Only the first code block was read. The text around it was left out.")
	}
	return lineReader{withoutMargin(block, margin), l.number}.inPlace(), true
}

// inlineCode returns what stands between one or two backticks that open and close the text.
func inlineCode(text string) (code string, ok bool) {
	ticks := text[:len(text)-len(strings.TrimLeft(text, "`"))]
	code, ok = strings.CutSuffix(text[len(ticks):], ticks)
	first := lineReader{rest: code}.peek()
	return code, ok && (ticks == "`" || ticks == "``") && (first == code || !strings.Contains(first, "`"))
}

// openingFence returns the fence that opens a block in a line, or "", and the text before it.
func openingFence(line string) (before, fence string) {
	at := strings.Index(line, "```")
	if bare := strings.TrimLeft(line, " \t>"); strings.HasPrefix(bare, "~~~") {
		at = len(line) - len(bare)
	}
	if at < 0 {
		return "", ""
	}
	before, after := line[:at], strings.TrimLeft(line[at:], line[at:at+1])
	fence = line[at : len(line)-len(after)]
	// A fence that is closed on its line, or has words on both sides, may be just a part of a sentence.
	code, _, closed := strings.Cut(after, fence)
	inSentence := closed || len(strings.Map(marginOf, before)) < len(before) && strings.Contains(trimUnseen(code), " ")
	if inSentence && !opensRequest(code) && readerByStart(code) == nil && !isHAR([]byte(code[:min(len(code), 100)])) {
		return "", ""
	}
	return before, fence
}

// marginOf keeps the marks of a quotation, blanks those of a list's item, and drops all else.
func marginOf(r rune) rune {
	switch {
	case strings.ContainsRune(" \t>", r):
		return r
	case strings.ContainsRune("-*+.0123456789", r):
		return ' '
	}
	return -1
}

func opensRequest(line string) bool {
	_, ok := splitRequestLine(line)
	return ok || isCurl(line) || isFetch(line) || isPowerShell(line) || bareToken(line) != ""
}

var blockLanguages = strings.Fields("bash bat cmd console curl har http javascript js json log plaintext powershell ps1 pwsh sh shell text ts txt zsh")

// skipLanguage skips what names a block's language. In a chat, the code itself starts right after the fence.
func skipLanguage(l *lineReader) {
	line := l.peek()
	name, more, _ := strings.Cut(trimUnseen(line), " ")
	language, _, _ := strings.Cut(name, ":") // as in js:send.js
	attribute, _, _ := strings.Cut(more, "=")
	switch known := slices.Contains(blockLanguages, strings.ToLower(language)) && !isWebURL(name); {
	case known && opensRequest(more):
		l.take(strings.Index(line, name) + len(name) + 1)
	case known && (!opensRequest(line) || isWord(attribute) && attribute[0] != '-' && attribute != more),
		name == "", more == "" && isWord(name), strings.HasPrefix(name, "{."):
		l.next()
	}
}

func isWord(text string) bool {
	return text != "" && strings.Trim(strings.ToLower(text), "abcdefghijklmnopqrstuvwxyz0123456789+#-_") == ""
}

// cutAtClosingFence splits the text at a fence that has a line to itself or, as
// in a chat, at one after the code that has no partner further on.
func cutAtClosingFence(start lineReader, fence, margin string) (block, below string) {
	left := strings.Count(start.rest, fence)
	for l := start; l.rest != ""; {
		above, line := start.upTo(l), l.next()
		if bare := trimUnseen(strings.TrimPrefix(line, strings.TrimRight(margin, " \t"))); strings.HasPrefix(bare, fence) && strings.Trim(bare, fence) == "" {
			return above, l.rest
		}
		count := strings.Count(line, fence)
		if left -= count; count == 0 || left%2 == 1 {
			continue
		}
		at := strings.LastIndex(line, fence)
		after := line[at+len(fence):]
		if count%2 == 1 && (after == "" || strings.IndexAny(after, " \t.,?") == 0) || left == 0 && trimUnseen(after) == "" && trimUnseen(l.rest) == "" {
			return start.rest[:len(above)+at], start.rest[len(above)+at+len(fence):]
		}
	}
	return start.rest, ""
}

// withoutMargin takes off what a quotation or a list puts before each line of a block.
func withoutMargin(block, margin string) string {
	if margin == "" || !strings.HasPrefix(block, margin) {
		return block
	}
	return cutFromEachLine(block, func(line string) int {
		n := 0
		for n < min(len(line), len(margin)) && line[n] == margin[n] {
			n++
		}
		return n
	})
}
