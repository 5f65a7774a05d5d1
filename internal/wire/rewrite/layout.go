package rewrite

import "bytes"

// onlyLaysOut reports whether a style changes nothing but white space.
func (s style) onlyLaysOut() bool { return s.traits&^spaced == keepStrings }

// layOut writes an object or a list in such a style. It builds no tree, so these,
// the commonest rewrites, can be tried on a body of many megabytes. It checks only
// that brackets and quotes are closed.
func (s style) layOut(body []byte) []byte {
	body = bytes.Trim(bytes.TrimPrefix(body, []byte("\ufeff")), space)
	if len(body) == 0 || body[0] != '{' && body[0] != '[' {
		return nil
	}
	out, depth, last := make([]byte, 0, len(body)*5/4), 0, byte(0)
	for i := 0; i < len(body); i++ {
		c := body[i]
		if c == ' ' || c == '\n' || c == '\r' || c == '\t' {
			continue
		}
		if depth == 0 && i > 0 || len(out) > longestFrom(len(body)) {
			return nil
		}
		opened, closes := last == '{' || last == '[', c == '}' || c == ']'
		if closes {
			depth--
		}
		if s.indent != "" && (opened != closes || last == ',') {
			out = append(out, '\n')
			for range depth {
				out = append(out, s.indent...)
			}
		} else if last == ':' && s.indent != "" || (last == ':' || last == ',') && s.traits&spaced != 0 {
			out = append(out, ' ')
		}
		switch last = c; c {
		case '{', '[':
			depth++
		case '"':
			start := i
			for i++; i < len(body) && body[i] != '"'; i++ {
				if body[i] == '\\' {
					i++
				}
			}
			out = append(out, body[start:min(i, len(body))]...)
		}
		out = append(out, c)
	}
	if depth != 0 {
		return nil
	}
	return out
}

// longestFrom stops a deeply nested body from growing without bound by indentation.
func longestFrom(size int) int { return min(16*size, 2*size+8<<20) + 4096 }
