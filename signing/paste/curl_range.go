package paste

import (
	"strconv"
	"strings"
)

// setRange takes the value of -r. A number with no dash after it is a range with no end.
func (c *curlCall) setRange(text string) {
	c.byteRange = text
	rest := strings.TrimLeft(text, "0123456789")
	start, err := strconv.ParseUint(text[:len(text)-len(rest)], 10, 63)
	if err != nil || strings.HasPrefix(rest, "-") {
		return
	}
	if c.byteRange = strconv.FormatUint(start, 10) + "-"; strings.Contains(rest, "-") {
		c.warn("paste-repaired", "headers", "The first range of -r has no dash. Current curl sends only that one, with a dash, and curl 7.88 sends the list as it is.")
	}
}

func (c *curlCall) sendsBody() bool { return c.upload != "" || c.form || c.hasData && !c.get }

// finishRange leaves out a range that depends on what the paste does not show.
func (c *curlCall) finishRange() {
	switch start, err := strconv.ParseUint(c.resumeAt, 10, 63); {
	case c.resumeAt == "":
	case err != nil || c.sendsBody() || c.byteRange != "":
		c.lost("paste", "What --continue-at does to the request is left out.")
	case start > 0:
		c.setRange(c.resumeAt)
	}
	if c.byteRange != "" && (c.upload != "" || c.form) {
		c.byteRange = ""
		c.lost("headers", "The Content-Range header that curl makes for --range is left out.")
	}
}
