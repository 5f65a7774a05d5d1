package shell

import "strings"

// asCharacters reads a word as Firefox and Safari mean it, for whom \xe9 is é.
// It returns "" if the word has no such escape, or is not spelled as they spell
// one: one $'…' in ASCII, with few kinds of escape and lower-case digits.
func asCharacters(spelling string) string {
	inner, ok := strings.CutPrefix(spelling, "$'")
	if !ok || !strings.Contains(inner, `\x`) {
		return ""
	}
	respelled, differs := make([]byte, 0, len(inner)), false
	for inner != "'" {
		n := 1
		switch {
		case inner == "", inner[0] < ' ', inner[0] > '~', inner[0] == '\'':
			return ""
		case inner[0] != '\\':
		case hasPrefix(inner, `\\`, `\'`, `\n`, `\r`, `\u`, `\041`):
			n = 2
		case hasPrefix(inner, `\x`) && len(inner) > 4 && strings.Trim(inner[2:4], "0123456789abcdef") == "":
			respelled, inner, differs = append(respelled, `\u00`...), inner[2:], differs || inner[2] >= '8'
			n = 2
		default:
			return ""
		}
		respelled, inner = append(respelled, inner[:n]...), inner[n:]
	}
	if !differs {
		return ""
	}
	text, _ := unescape(nil, string(respelled), false)
	return string(text)
}
