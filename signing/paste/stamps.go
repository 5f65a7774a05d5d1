package paste

import "strings"

// mostPrefixWords bounds what a log puts before a line: a date, a time, a host, a level and so on.
const mostPrefixWords = 12

// logPrefix is the shape of the words that a log puts before each line.
type logPrefix struct {
	words int
	// clockAt is the place among them of the word with the time, and marks is that word's punctuation.
	clockAt int
	marks   string
	gap     int // the blanks after the last word
}

// cutWord cuts off a word, with the blanks before it. A bracket ends a word too.
func cutWord(line string) (word, rest string) {
	line = strings.TrimLeft(line, " \t")
	end := strings.IndexAny(line, " \t]")
	if end < 0 {
		return line, ""
	}
	if line[end] == ']' {
		end++
	}
	return line[:end], line[end:]
}

// shapeOf writes each run of digits as one 0, and leaves out what comes and goes in a stamp.
func shapeOf(word string) string {
	var shape []byte
	for _, c := range []byte(word[:min(len(word), 64)]) {
		switch {
		case c == '.', c == ',':
		case c < '0' || c > '9':
			shape = append(shape, c)
		case len(shape) == 0 || shape[len(shape)-1] != '0':
			shape = append(shape, '0')
		}
	}
	return string(shape)
}

// isClock reports whether a word is a time of day, perhaps with its date, or a Unix time.
func isClock(word string) bool {
	word = strings.Trim(word, "[]():")
	if word == "" || word[0] < '0' || word[0] > '9' {
		return false
	}
	shape := shapeOf(word)
	if shape == "0" {
		seconds, _, _ := strings.Cut(word, ".")
		return word[0] == '1' && (len(seconds) == 10 || len(seconds) == 13)
	}
	return strings.Contains(shape, "0:0:0") || shape == "0:0" && len(word) <= len("15:04")
}

// startsWithClock keeps 10:00:01 from being read as a header named 10.
func startsWithClock(line string) bool {
	word, _ := cutWord(line)
	return isClock(word) && strings.Contains(shapeOf(word), "0:0:0")
}

// clockIn returns the prefix that ends with the time in a line, and the rest of the line.
func clockIn(line string) (p logPrefix, rest string, ok bool) {
	for rest = line; p.clockAt < mostPrefixWords/2; p.clockAt++ {
		var word string
		if word, rest = cutWord(rest); isClock(word) {
			p.words, p.marks = p.clockAt+1, shapeOf(word)
			return p, rest, true
		}
		if word == "" || strings.ContainsAny(word, `:'"=`) {
			break // a header or a command has begun
		}
	}
	return p, "", false
}

// findPrefix returns the shortest prefix of a line that has a time, and that leaves what starts accepts.
func findPrefix(line string, starts func(p logPrefix, rest string) bool) (logPrefix, bool) {
	p, rest, ok := clockIn(line)
	for ; ok && rest != "" && p.words <= mostPrefixWords; p.words++ {
		if p.gap = len(rest) - len(strings.TrimLeft(rest, " \t")); starts(p, rest[p.gap:]) {
			return p, true
		}
		var word string
		word, rest = cutWord(rest)
		ok = word != "*" // one of curl's notes, which may say anything
	}
	return p, false
}

// length returns how much of a line is the prefix, which is 0 if the line has none.
func (p logPrefix) length(line string) int {
	rest := line
	for i := range p.words {
		var word string
		if word, rest = cutWord(rest); i == p.clockAt && (!isClock(word) || shapeOf(word) != p.marks) {
			return 0
		}
	}
	return len(line) - len(rest) + min(p.gap, len(rest)-len(strings.TrimLeft(rest, " \t")))
}

// startsLoggedMessage reports whether a line starts a request, and is not a summary such as GET /a 200 5ms.
func startsLoggedMessage(line string) bool {
	if r, ok := splitRequestLine(line); ok {
		return r.versioned || !strings.Contains(r.target, " ")
	}
	return strings.IndexAny(line, ">=") == 0 && startsLoggedRequest(line)
}

// firstStamped returns a reader at a line with a time, if only a title stands above it.
func firstStamped(text string) (l lineReader, ok bool) {
	l = contentOf(text)
	for range 1 + longestTitle {
		line := l.peek()
		if _, rest, ok := clockIn(line); ok {
			return l, isTitle(text[:len(text)-len(l.rest)]) && !opensRequest(line[:len(line)-len(rest)])
		}
		if opensRequest(line) || readerByStart(l.rest) != nil {
			break
		}
		l.next()
	}
	return l, false
}

// unstamp takes a log's time, and what goes with it, off the start of each line.
// It reports whether the text is such a log.
func unstamp(text string) (string, bool) {
	start, ok := firstStamped(text)
	if !ok {
		return text, false
	}
	for l := start; l.rest != "" && !startsLoggedMessage(l.peek()); {
		p, ok := findPrefix(l.next(), func(p logPrefix, rest string) bool {
			// Before a command's first line alone, a time is part of a prompt.
			return startsLoggedMessage(rest) || strings.HasPrefix(rest, "curl ") && isCurl(rest) && p.length(l.peek()) > 0
		})
		switch {
		case !ok:
		case p.length(l.peek()) > 0 || trimUnseen(l.peek()) == "":
			return cutFromEachLine(text, p.length), true
		default: // the log has stamped the message, and not each of its lines
			return cutFromEachLine(text, func(line string) int {
				if n := p.length(line); startsLoggedMessage(line[n:]) || isStatusLine(line[n:]) {
					return n
				}
				return 0
			}), true
		}
	}
	return unstampHeaders(text, start)
}

// unstampHeaders is unstamp for a log that has no request line.
func unstampHeaders(text string, start lineReader) (string, bool) {
	line, next := start.next(), start.next()
	p, ok := findPrefix(line, func(p logPrefix, first string) bool {
		// A name that the next line repeats is the log's, as is INFO.
		h, ok := splitHeaderLine(first)
		after, more := splitHeaderLine(next[p.length(next):])
		return ok && (trimUnseen(next[p.length(next):]) == "" || more && after.Name != h.Name)
	})
	if !ok || isCurlLog(text) || isCurl(text) {
		return text, false
	}
	return cutFromEachLine(text, p.length), true
}
