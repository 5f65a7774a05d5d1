package op

// Cost bounds an operation in two ways: validation works out the worst case of a
// whole recipe from its Growth, and a search pays for each call at its Rate.
type Cost struct {
	Growth Growth
	// Most, unless nil, returns a number of bytes that its value never exceeds.
	Most func(param string) uint64
	// Rate is that of its arguments. Nil means ByItem, which is high.
	Rate *Rate
	// Passes, unless nil, returns how often it reads its arguments.
	Passes func(param string) int
	// AllHeaders means that it can give all the headers, which may be as large as a body.
	AllHeaders bool
	// ManyParts means that its value has a part for each item that it finds.
	ManyParts bool
	// Price, unless nil, returns what a call costs beyond its Rate.
	Price func(*Call) int64
}

// Growth is the most that a value can be, against what its operation takes and reads.
type Growth int

// The kinds of growth.
const (
	Same   Growth = iota
	Short         // a digest, a number or a condition
	Shared        // the same bytes of its arguments, and separators
	Double
	Triple  // as by percent escapes
	Limited // Triple, but it refuses more than MostEncoded
)

// A price is about the nanoseconds that work takes in WebAssembly on a slow, busy
// machine. After changing one, run "make bench BENCH=bounds".
const (
	CallPrice   = 1000 // of any operation or rewrite
	PartPrice   = 80   // of passing on one part of a value
	CopyPrice   = 4    // of copying or comparing a byte
	headerPrice = 80   // of looking at a header's name

	dearestText  = 450_000_000
	dearestItems = 100_000_000
)

// Rate prices work on text by its bytes, of which some open an item that costs more.
type Rate struct {
	byByte [256]uint16
	// Dearest is the highest price of one call in a search. It bounds the memory that the call takes.
	Dearest int64
}

// The rates, by the way in which text is taken apart.
var (
	Free        = newRate(1<<62, 0, 0, nil) // it reads no byte, or a few
	ByByte      = newRate(1<<62, 0, 0, nil) // it reads each byte, and its Price says at what cost
	ByText      = newRate(dearestText, 14, 40, map[byte]uint16{'\n': 100, ',': 80, '[': 80})
	ByCharacter = newRate(dearestText, 60, 150, nil)
	ByUnicode   = newRate(dearestText, 400, 400, nil)
	ByItem      = newRate(dearestItems, 25, 200, map[byte]uint16{'&': 3200, '%': 400, '/': 200, ';': 400, '"': 200})
	ByJSON      = newRate(dearestItems, 11, 66, map[byte]uint16{',': 460, ':': 330, '[': 730, '{': 730, '\\': 200, '.': 1060})
)

func newRate(dearest int64, ascii, other uint16, marks map[byte]uint16) *Rate {
	r := &Rate{Dearest: dearest}
	for c := range r.byByte {
		if r.byByte[c] = ascii + marks[byte(c)]; c >= 0x80 {
			r.byByte[c] = other
		}
	}
	return r
}

// Of prices text from a sample of its bytes, scattered so that no pattern in it hides its items.
func (r *Rate) Of(text []byte) int64 {
	size := uint64(len(text))
	samples, sum := min(size, 8+size/32, 32+size/128, 4096), uint64(0)
	for i := range samples {
		const goldenRatio = 2654435769 // of 2^32
		sum += uint64(r.byByte[text[uint64(uint32(i*goldenRatio))*size>>32]])
	}
	return int64(sum * size / max(samples, 1))
}

// OfValue prices each part of a value.
func (r *Rate) OfValue(value Value) (price int64) {
	for i := 0; i < len(value) && r.byByte[0] != 0; i++ {
		price += r.Of(value[i].Bytes)
	}
	return price + int64(len(value))*PartPrice
}

// HeadersPrice returns what it costs to go through the request's headers once.
func (c *Call) HeadersPrice() (price int64) {
	for _, h := range c.Request.Headers {
		price += headerPrice + 2*CopyPrice*int64(len(h.Value))
	}
	return price
}

// HashPrice returns what it costs to hash some bytes. Every hash pads them to a block or two.
func HashPrice(name string, size int) int64 {
	perByte := int64(16)
	switch name {
	case "md5":
		perByte = 4
	case "sha256": // in assembly
		perByte = 6
	case "sha1":
		perByte = 12
	}
	return perByte * int64(size+128)
}
