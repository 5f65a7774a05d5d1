package diagnose

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// mediaTypes are those that uploads are most often signed for.
var mediaTypes = strings.Fields(`application/json application/octet-stream binary/octet-stream application/x-www-form-urlencoded
	multipart/form-data application/xml application/pdf application/zip text/plain text/csv text/html
	image/png image/jpeg image/jpg image/gif image/webp image/svg+xml image/* video/mp4 audio/mpeg`)

// lineGuesses returns what else the lines from one on may have been, where the text itself does not show it.
func lineGuesses(lines []string, i int) (changes []lineChange) {
	add := func(id, detail string, removes int, adds ...string) {
		if !slices.Equal(adds, lines[i:i+removes]) {
			changes = append(changes, lineChange{id, detail, removes, adds})
		}
	}
	value := lines[i][strings.IndexByte(lines[i], ':')+1:]
	name := strings.TrimSuffix(lines[i], value)
	if name == "host:" {
		for _, s := range hostSpellings {
			add("string.host", s.detail, 1, name+s.before+value+s.after)
		}
	}
	if strings.EqualFold(name, "content-type:") || name == "" && slices.Contains(mediaTypes, value) {
		for _, other := range mediaTypes {
			add("string.media-type", "`"+other+"`", 1, name+other)
		}
	}
	if length, err := strconv.Atoi(value); err == nil && len(value) < len("1700000000") && (name == "content-length:" || name == "" && len(lines) > 2) {
		const mostExtraBytes = 64
		for fewer := length - 1; fewer >= max(length-mostExtraBytes, length/4, 1); fewer-- {
			add("string.length-smaller", strconv.Itoa(fewer), 1, name+strconv.Itoa(fewer))
		}
	}
	run := namedLines(lines[i:])
	for n := 3; n <= len(run); n++ {
		add("string.line-moved", "later", n, slices.Concat(run[1:n], run[:1])...)
		add("string.line-moved", "after one that follows it", n, slices.Concat(run[n-1:n], run[:n-1])...)
	}
	if params := namedLines(lines[i+1:]); strings.HasPrefix(lines[i], "/") && len(params) > 0 && len(params) <= pairedParams {
		fields := make([]string, len(params))
		for j, line := range params {
			fields[j] = strings.Replace(line, ":", "=", 1)
		}
		for order := range ordersOf(len(fields)) {
			add("string.query-as-url", "", 1+len(params), lines[i]+"?"+reordered(rawurl.Join(fields), false, order))
		}
	}
	return changes
}

// namedLines returns the first few lines, as far as each reads name:value.
func namedLines(lines []string) []string {
	const most = 8
	for n, line := range lines {
		if name, _, found := strings.Cut(line, ":"); n == most || !found || !rawurl.IsToken(name) {
			return lines[:n]
		}
	}
	return lines
}

// hostSpellings are what is left around a host that was cut from a URL.
var hostSpellings = []struct{ detail, before, after string }{
	{"the port 443", "", ":443"}, {"the port 80", "", ":80"}, {"`https://`", "https://", ""}, {"`http://`", "http://", ""}, {"a slash", "", "/"},
}
