package logtext

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// class is what a word at the start of a line may be.
type class int

const (
	content class = iota // no part of a prefix
	plain                // a part only if more follows: a date, a host, a logger's name
	source               // a part if a certain one came before: gunicorn[22]:, [main], a request's id
	certain              // a level, or the bar after a container's name
	clock
)

const (
	mostWords, mostPlain = 16, 3
	longestWord          = 120
)

// cutPrefix returns a line without what a log or a quotation put before it, and the time among that.
// The blanks after the first are the program's own.
func cutPrefix(line string) (rest, when string) {
	line = unquoted(line)
	at, end, plains, timeStart := 0, 0, 0, 0
	for range mostWords {
		gap := len(line[at:]) - len(strings.TrimLeft(line[at:], " \t"))
		word := nextWord(line[at+gap:])
		start := at + gap
		at = start + len(word)
		if name, ok := gluedLevel(word); ok && gap <= 1 {
			return line[start+len(name):], when
		}
		c := classify(word, line[at:])
		indented := gap > 1 || gap > 0 && start == gap
		if c == content || c == plain && plains == mostPlain || indented && !followsPadding(word, c, start == gap, plains) {
			break
		}
		if c == clock && when == "" {
			when = stampText(line[timeStart:], start-timeStart, len(word))
		}
		if c == plain || c == source && end == 0 && !strings.Contains(word, "/") { // kubectl's [pod/web/app] needs nothing before it
			plains++
		} else {
			end, plains, timeStart = at, 0, at
		}
	}
	if end > 0 && end < len(line) {
		end++
	}
	return unquoted(line[end:]), when
}

func unquoted(line string) string {
	for strings.HasPrefix(line, "> ") || line == ">" {
		line = line[min(2, len(line)):]
	}
	return line
}

// followsPadding reports whether a word after several blanks is in a log's column, and not in the program's indented text.
func followsPadding(word string, c class, first bool, plains int) bool {
	return !first && (c == certain && word == strings.ToUpper(word) || word == ":" || plains > 0 && c != source)
}

func nextWord(text string) string {
	text = text[:min(len(text), 4*longestWord)]
	from := 0
	if strings.HasPrefix(text, "[") {
		from = max(strings.IndexByte(text[:min(len(text), longestWord)], ']'), 0)
	}
	if end := strings.IndexAny(text[from:], " \t"); end >= 0 {
		return text[:from+end]
	}
	return text
}

var levels = strings.Fields("trace debug info notice warn warning error fatal critical severe log dbg inf wrn err erro")

func isLevel(word string) bool {
	word = strings.Trim(word, "[]: ")
	word = word[strings.LastIndexByte(word, '.')+1:] // Monolog's local.ERROR:
	return len(word) <= len("critical") && slices.Contains(levels, strings.ToLower(word))
}

// gluedLevel returns the INFO:name: with which Python's logging opens a word.
func gluedLevel(word string) (prefix string, ok bool) {
	level, rest, _ := strings.Cut(word, ":")
	name, _, ok := strings.Cut(rest, ":")
	return level + ":" + name + ":", ok && level == strings.ToUpper(level) && isLevel(level) && rawurl.MadeOf(name, "._-")
}

func classify(word, after string) class {
	inner := strings.Trim(word, "[]():")
	switch {
	case word == "" || len(word) > longestWord || strings.HasPrefix(strings.TrimLeft(after, " "), "=>"):
		return content
	case hasClock(inner) && rawurl.MadeOf(inner, " .,:/+-#"):
		return clock
	case isLevel(word) || strings.HasSuffix(word, "|") && rawurl.MadeOf(word, "|._-"):
		return certain
	case rawurl.MadeOf(word, "") && len(word) != 1, rawurl.MadeOf(word, "._,/|-") && !isID(word) && rawurl.Alphanumeric(word[0]) && word != "F":
		return plain
	case word == ":" || word == "F" || strings.Trim(word, "-") == "" || isID(word), // F follows stdout in Kubernetes
		strings.HasSuffix(word, "]:") && rawurl.MadeOf(word, "[]:._/-"),
		word[0] == '(' && strings.HasSuffix(word, "):") && rawurl.MadeOf(inner, "/"),
		word[0] == '[' && strings.HasSuffix(word, "]") && rawurl.MadeOf(inner, "._/:#-") && inner != "" && inner != "Object" && inner != "Array",
		strings.Contains(word, ".go:") && rawurl.MadeOf(word, "./:_-"):
		return source
	}
	return content
}

func isID(word string) bool {
	return len(word) == 36 && strings.Count(word, "-") == 4 && word[8] == '-'
}

// hasClock reports whether a word holds a time of day, with no name before it.
func hasClock(word string) bool {
	at := strings.IndexByte(word, ':')
	if at < 1 || at+3 >= len(word) || word[at+3] != ':' || !isDigit(word[at-1]) || !isDigit(word[at+1]) || !isDigit(word[at+2]) {
		return false
	}
	return isDigit(word[0]) || strings.Contains(word[:at], " ")
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// stampText returns the clock in some text with the date before it and the zone after it.
func stampText(text string, start, length int) string {
	end := start + length
	if zone := nextWord(strings.TrimPrefix(text[end:], " ")); zone == "UTC" || len(zone) == len("+0100") && strings.IndexAny(zone, "+-") == 0 {
		end += 1 + len(zone)
	}
	if length >= len("2006-01-02T15:04:05") { // it has its date
		return text[start:end]
	}
	return text[:end]
}
