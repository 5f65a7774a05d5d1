package op

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
)

var textOps = []*Operation{
	{Name: "join", Doc: "The values with a separator between them. Absent ones are left out.", Param: Separator, Takes: oneText, Variadic: true,
		Secrecy: Arranges, Cost: Cost{Growth: Shared, Rate: Free},
		Apply: func(c *Call) (Value, error) { return c.join(false), nil }},
	{Name: "lines", Doc: "The values with a line feed after each, the last one too.", Takes: oneText, Variadic: true,
		Secrecy: Arranges, Cost: Cost{Growth: Shared, Rate: Free},
		Apply: func(c *Call) (Value, error) { return c.join(true), nil }},
	{Name: "lower", Doc: "The value in lower case.", Takes: oneText, Secrecy: KeepsEach,
		Cost: Cost{Growth: Triple, Rate: ByByte, Price: casePrice}, Apply: eachPart('A', 'a', lower)},
	{Name: "upper", Doc: "The value in upper case.", Takes: oneText, Secrecy: KeepsEach,
		Cost: Cost{Growth: Triple, Rate: ByByte, Price: casePrice}, Apply: eachPart('a', 'A', strings.ToUpper)},
	{Name: "squeeze", Doc: "The value trimmed, with one space for each run of spaces and tabs.", Takes: oneText, Secrecy: Keeps,
		Cost: Cost{Rate: ByText}, Apply: plain(squeeze)},
	{Name: "unquote", Doc: "The value without the double quotes around it.", Takes: oneText, Secrecy: Keeps, Cost: Cost{Rate: ByText}, Apply: plain(unquote)},
	{Name: "before", Doc: "What comes before some text, or absent without it.", Param: SomeText, Takes: oneText, Cost: Cost{Rate: ByText}, Apply: cut(true)},
	{Name: "after", Doc: "What comes after some text, or absent without it.", Param: SomeText, Takes: oneText, Cost: Cost{Rate: ByText}, Apply: cut(false)},
	{Name: "before-last", Doc: "What comes before the last place of some text, or empty without it.", Param: SomeText, Takes: oneText,
		Cost: Cost{Rate: ByText}, Apply: unary(beforeLast)},
	{Name: "after-last", Doc: "What comes after the last place of some text, or the whole value without it.", Param: SomeText, Takes: oneText,
		Cost: Cost{Rate: ByText}, Apply: unary(afterLast)},
	{Name: "without-prefix", Doc: "The value without that start.", Param: SomeText, Takes: oneText, Cost: Cost{Rate: ByText}, Apply: unary(strings.TrimPrefix)},
	{Name: "slice", Doc: "The bytes from the first offset, counted from 0, up to but not including the second. It stops at the end of the value.", Param: Range, Takes: oneText,
		Cost: Cost{Rate: Free, Most: sliceLength}, Apply: slice},
	{Name: "replace", Doc: "The first value, with the third in each place of the second.", Takes: []Type{Bytes, Bytes, Bytes},
		Cost: Cost{Growth: Triple, Rate: ByText}, Apply: replace},
	{Name: "translate", Doc: "The first value, with each byte of the second changed to that of the third, or dropped where the third is shorter.",
		Takes: []Type{Bytes, Bytes, Bytes}, Cost: Cost{Rate: ByCharacter}, Apply: translate},
	{Name: "length", Doc: "The number of bytes.", Takes: oneText, Cost: Cost{Growth: Short, Rate: Free},
		Apply: func(c *Call) (Value, error) { return c.derivedText(strconv.Itoa(c.Args[0].Len())), nil }},
	{Name: "json", Doc: "What JSON has at a path such as `data.items.0.id`: a string's text, or else its bytes as written. It is empty for `null` or nothing.",
		Param: SomeText, Takes: oneText, Cost: Cost{Rate: ByJSON, Most: func(string) uint64 { return longestInJSON }}, Apply: atPath},
	{Name: "escape-json", Doc: "JSON with `\\u00e9` and the like for each character past `~`, and a backslash before each `/` that follows none. Bytes that are not UTF-8 stay.",
		Takes: oneText, Cost: Cost{Growth: Triple, Rate: ByCharacter}, Apply: escapeJSON},
	{Name: "format-time", Doc: "The time in another format.", Param: TimePattern, Takes: []Type{Time}, Cost: Cost{Growth: Triple, Rate: ByUnicode}, Apply: formatTime},
}

// join is Join, but in one part where that will do and there is little to copy.
func (c *Call) join(last bool) Value {
	size := len(c.Args) * len(c.Param)
	for i := 0; c.Whole && i < len(c.Args); i++ {
		size += c.Args[i].Len()
	}
	if !c.Whole || size > smallValue {
		return c.Join(c.Param, c.Args, last)
	}
	joined, begun := c.Bytes(size), false
	for _, value := range c.Args {
		if value != nil && begun {
			joined = appendShort(joined, c.Param)
		}
		for i := range value {
			joined, begun = append(joined, value[i].Bytes...), true
		}
	}
	if !begun {
		return c.Join(c.Param, c.Args, last)
	} else if last {
		joined = appendShort(joined, c.Param)
	}
	return c.derived(joined)
}

// appendShort saves the call by which append copies.
func appendShort(b []byte, text string) []byte {
	for i := range len(text) {
		b = append(b, text[i])
	}
	return b
}

// Join puts a separator between the values that are present, and perhaps after the last.
func (m *Memory) Join(separator string, values []Value, last bool) Value {
	count := 1
	for _, value := range values {
		count += len(value) + 1
	}
	joined, between := m.Parts(count), signing.Part{Bytes: m.Copy(separator)}
	for _, value := range values {
		if value != nil && len(joined) > 0 && separator != "" {
			joined = append(joined, between)
		}
		joined = append(joined, value...)
	}
	if last && separator != "" {
		joined = append(joined, between)
	}
	return joined
}

func squeeze(text string) string {
	if !strings.ContainsAny(text, " \t") {
		return text
	}
	squeezed := make([]byte, 0, len(text))
	for _, c := range []byte(strings.Trim(text, " \t")) {
		if c != ' ' && c != '\t' {
			squeezed = append(squeezed, c)
		} else if squeezed[len(squeezed)-1] != ' ' {
			squeezed = append(squeezed, ' ')
		}
	}
	return string(squeezed)
}

func unquote(text string) string {
	if inside, quoted := strings.CutPrefix(text, `"`); quoted {
		return strings.TrimSuffix(inside, `"`)
	}
	return text
}

func cut(first bool) func(*Call) (Value, error) {
	return func(c *Call) (Value, error) {
		before, after, found := bytes.Cut(c.Flat(c.Args[0]), []byte(c.Param))
		switch {
		case !found:
			return nil, nil
		case first:
			return c.derived(slices.Clip(before)), nil
		}
		return c.derived(after), nil
	}
}

func beforeLast(text, mark string) string { return text[:max(strings.LastIndex(text, mark), 0)] }

func afterLast(text, mark string) string {
	if at := strings.LastIndex(text, mark); at >= 0 {
		return text[at+len(mark):]
	}
	return text
}

// Bounds reads a parameter that is a Range.
func Bounds(param string) (least, most uint64) {
	first, second, _ := strings.Cut(param, ",")
	least, _ = strconv.ParseUint(first, 10, 64)
	most, _ = strconv.ParseUint(second, 10, 64)
	return least, most
}

// sliceLength counts from the start, as a value of several parts is joined up to the end of the slice.
func sliceLength(param string) uint64 {
	_, to := Bounds(param)
	return to
}

func slice(c *Call) (Value, error) {
	if c.Args[0] == nil {
		return nil, nil
	}
	from, to := Bounds(c.Param)
	to = min(to, uint64(c.Args[0].Len()))
	return c.derived(head(c.Args[0], int(to))[min(from, to):to:to]), nil
}

// head returns the first bytes of a value, without reading the rest.
func head(value Value, length int) (b []byte) {
	if len(value) == 1 {
		return value[0].Bytes[:min(len(value[0].Bytes), length)]
	}
	for _, part := range value {
		b = append(b, part.Bytes[:min(len(part.Bytes), length-len(b))]...)
	}
	return b
}

func replace(c *Call) (Value, error) {
	text, old, with := c.Flat(c.Args[0]), c.Flat(c.Args[1]), c.Flat(c.Args[2])
	if c.Args[0] == nil || len(old) == 0 {
		return c.Args[0], nil
	}
	if int64(bytes.Count(text, old))*int64(len(with)-len(old)) > 2*int64(len(text))+signing.MaxValue {
		return nil, c.grewTooMuch()
	}
	return c.derived(bytes.ReplaceAll(text, old, with)), nil
}

func translate(c *Call) (Value, error) {
	if c.Args[0] == nil {
		return nil, nil
	}
	from, to, changed := c.Flat(c.Args[1]), c.Flat(c.Args[2]), c.Bytes(c.Args[0].Len())
	var place [256]int // in from, counted from 1
	for i, b := range slices.Backward(from) {
		place[b] = i + 1
	}
	for _, b := range c.Flat(c.Args[0]) {
		if i := place[b]; i == 0 {
			changed = append(changed, b)
		} else if i <= len(to) {
			changed = append(changed, to[i-1])
		}
	}
	return c.derived(changed), nil
}

func escapeJSON(c *Call) (Value, error) {
	if c.Args[0] == nil {
		return nil, nil
	}
	const digits = "0123456789abcdef"
	text := c.Flat(c.Args[0])
	escaped := make([]byte, 0, len(text)+len(text)/8)
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRune(text[i:])
		switch {
		case r == '/' && (i == 0 || text[i-1] != '\\'):
			escaped = append(escaped, '\\', '/')
		case r <= '~' || r == utf8.RuneError && size == 1:
			escaped = append(escaped, text[i])
		default:
			for _, u := range utf16.AppendRune(make([]uint16, 0, 2), r) {
				escaped = append(escaped, '\\', 'u', digits[u>>12], digits[u>>8&15], digits[u>>4&15], digits[u&15])
			}
		}
		if i += size; len(escaped) > 3*len(text)+signing.MaxValue { // only DEL does more than triple
			return nil, c.grewTooMuch()
		}
	}
	return c.derived(escaped), nil
}

// formatTime gives nothing for a time that cannot be read, of which signing and verifying warn.
func formatTime(c *Call) (Value, error) {
	t, ok := timefmt.Read(c.Context.TimeFormat, c.text(0))
	if !ok || !timefmt.InRange(t) {
		if t, _, ok = timefmt.Parse(c.text(0)); !ok {
			return nil, nil
		}
	}
	return c.derivedText(timefmt.Write(c.Param, t)), nil
}
