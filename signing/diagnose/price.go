package diagnose

import (
	"bytes"
	"strings"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose/internal/rewrite"
)

// A price is about the nanoseconds that work takes in WebAssembly on a slow, busy
// machine. After changing one, run "make bench BENCH=bounds".
const (
	stepPrice       = 40     // of looking at a candidate
	nodePrice       = 200    // of computing a node, apart from its operation
	partPrice       = 80     // of passing on one part of a value
	callPrice       = 1000   // of any operation or rewrite
	writePrice      = 400    // of handing a part to a hash
	keyPrice        = 6000   // of making a hash, or keying an HMAC
	editPrice       = 10_000 // of listing an edit
	headerPrice     = 80     // of looking at a header's name
	copyPrice       = 4      // of copying or comparing a byte
	structuredPrice = 400    // of parsing a byte of a structured header
	smallValue      = 2 << 10
	partSize        = 64 // bytes in memory, as are the next two
	memoSize        = 40
	editSize        = 400
	dearestText     = 450_000_000
	dearestItems    = 100_000_000
)

// rate prices work on text by its bytes, of which some open an item that costs more.
type rate struct {
	byByte [256]uint16
	// dearest is the highest price of one call. It bounds the memory that the call takes.
	dearest int64
}

func newRate(dearest int64, ascii, other uint16, marks map[byte]uint16) *rate {
	r := &rate{dearest: dearest}
	for c := range r.byByte {
		if r.byByte[c] = ascii + marks[byte(c)]; c >= 0x80 {
			r.byByte[c] = other
		}
	}
	return r
}

var (
	freeRate      = newRate(unlimited, 0, 0, nil)
	textRate      = newRate(dearestText, 14, 40, map[byte]uint16{'\n': 100, ',': 80, '[': 80})
	characterRate = newRate(dearestText, 60, 150, nil)
	unicodeRate   = newRate(dearestText, 400, 400, nil)
	paramsRate    = newRate(dearestItems, 25, 200, map[byte]uint16{'&': 3200, '%': 400, '/': 200, ';': 400, '"': 200})
	jsonRate      = newRate(dearestItems, 11, 66, map[byte]uint16{',': 460, ':': 330, '[': 730, '{': 730, '\\': 200, '.': 1060})
)

// of prices text from a sample of its bytes, scattered so that no pattern in it hides its items.
func (r *rate) of(text []byte) int64 {
	size := uint64(len(text))
	samples, sum := min(size, 32+size/128, 4096), uint64(0)
	for i := range samples {
		const goldenRatio = 2654435769 // of 2^32
		sum += uint64(r.byByte[text[uint64(uint32(i*goldenRatio))*size>>32]])
	}
	return int64(sum * size / max(samples, 1))
}

func (r *rate) ofParts(value signing.Parts) (price int64) {
	for i := range value {
		price += partPrice + r.of(value[i].Bytes)
	}
	return price
}

// rewriteRate returns the rate of a mistake's rewrite, by the kind of text that it takes apart.
func rewriteRate(id string) *rate {
	switch {
	case rewrite.Parses(id):
		return jsonRate
	case strings.HasPrefix(id, "charset."), strings.HasPrefix(id, "key."):
		return characterRate
	case strings.HasPrefix(id, "url."), strings.HasPrefix(id, "body.form-"), strings.HasPrefix(id, "encoding.percent-"):
		return paramsRate
	}
	return textRate
}

// price returns what it costs to rewrite a value.
func (e *edit) price(value signing.Parts) int64 {
	if e.rate == nil {
		e.rate = rewriteRate(e.id)
	}
	if e.rate == jsonRate && len(value) == 1 && !rewrite.MayBeJSON(value[0].Bytes) {
		return callPrice
	}
	return callPrice + e.rate.ofParts(value)
}

// operationRate returns the rate of an operation's arguments. One that is not listed gets a high one.
func operationRate(name string) *rate {
	switch name {
	case "not", "any", "all", "shorter":
		return freeRate
	case "is", "equal", "starts", "before", "after", "encode", "decode", "without-prefix", "below-path", "with-port", "url", "host", "path", "query", "target", "method":
		return textRate
	case "upper", "uri-encode":
		return characterRate
	case "lower", "contains", "component-list":
		return unicodeRate
	}
	return paramsRate
}

// operationPrice returns what an operation costs, with what it reads from the headers.
func (g *graph) operationPrice(n *node, args []signing.Parts) int64 {
	price := int64(callPrice)
	for _, arg := range args {
		price += n.rate.ofParts(arg)
	}
	count := func(text string) int64 { return int64(bytes.Count(g.flat(args[0]), []byte(text))) }
	switch {
	case n.op == "without-params":
		return price * int64(1+strings.Count(n.param, ","))
	case n.op == "body-field" && rewrite.MayBeJSON(g.flat(args[0])):
		return callPrice + jsonRate.ofParts(args[0])
	case !n.readsHeaders:
		return price
	case n.op == "member":
		name, _, _ := strings.Cut(n.param, ";")
		price += int64(len(g.request.Headers.Get(name))) * structuredPrice
	}
	if n.op == "canonical-headers" { // which takes each value apart at its spaces
		price += 30 * g.headersPrice
	}
	lookUps := int64(1)
	if n.op == "components" || n.op == "canonical-headers" || n.op == "signed-headers" && len(args) > 0 {
		// Each item of a list looks through the headers, and may take one of them or the query apart.
		lookUps += count(";") + count(" ")
		price += lookUps*6*callPrice + count(`";`)*(paramsRate.of([]byte(g.request.URL))/8+g.headersPrice)
	}
	return price + lookUps*headerPrice*int64(len(g.request.Headers)) + g.headersPrice
}

// headersPrice returns what it costs to go through the headers' values.
func headersPrice(headers signing.Headers) (price int64) {
	for _, h := range headers {
		price += 2 * copyPrice * int64(len(h.Value))
	}
	return price
}

// hashPrice returns what it costs to hash some bytes. Every hash pads them to a block or two.
func hashPrice(name []byte, size int) int64 {
	perByte := int64(16)
	switch string(name) {
	case "md5":
		perByte = 4
	case "sha256": // in assembly
		perByte = 6
	case "sha1":
		perByte = 12
	}
	return perByte * int64(size+128)
}
