package rewrite

import (
	"math"
	"strconv"
	"strings"
)

// numbers is how a language spells a number that it has read. Nil keeps the spelling.
type numbers struct {
	// A float is written without an exponent from 10^low to below 10^high.
	low, high int
	whole     string // follows a float that has no fraction
	mantissa  string // follows a mantissa of one digit
	e, plus   string
	padded    bool // the exponent has two digits or more
	allFloats bool // an integer is a float too, and so can lose digits
	plainZero bool // -0 is written as 0
}

var (
	jsNumbers         = &numbers{low: -6, high: 21, e: "e", plus: "+", allFloats: true, plainZero: true}
	goMapNumbers      = &numbers{low: -6, high: 21, e: "e", plus: "+", allFloats: true}
	goNumbers         = &numbers{low: -6, high: 21, e: "e", plus: "+"}
	pythonNumbers     = &numbers{low: -4, high: 16, whole: ".0", e: "e", plus: "+", padded: true}
	rubyNumbers       = &numbers{low: -4, high: 15, whole: ".0", mantissa: ".0", e: "e", plus: "+", padded: true}
	phpNumbers        = &numbers{low: -4, high: 17, mantissa: ".0", e: "e", plus: "+"}
	javaNumbers       = &numbers{low: -3, high: 7, whole: ".0", mantissa: ".0", e: "E"}
	gsonMapNumbers    = &numbers{low: -3, high: 7, whole: ".0", mantissa: ".0", e: "E", allFloats: true}
	dotNetNumbers     = &numbers{low: -4, high: 17, e: "E", plus: "+", padded: true}
	newtonsoftNumbers = &numbers{low: -4, high: 17, whole: ".0", e: "E", plus: "+", padded: true}
)

func (n *numbers) spell(token string) string {
	if n == nil || isInteger(token) && (!n.allFloats || n.whole == "" && len(token) <= 15 && token != "-0") {
		return token
	}
	f, err := strconv.ParseFloat(token, 64)
	if err != nil {
		return token
	}
	if f == 0 && n.plainZero {
		return "0"
	}
	if size := math.Abs(f); f == 0 || math.Pow10(n.low) <= size && size < math.Pow10(n.high) {
		return withFraction(strconv.FormatFloat(f, 'f', -1, 64), n.whole)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, 64), "e")
	sign, digits := exponent[:1], exponent[1:]
	if sign == "+" {
		sign = n.plus
	}
	if !n.padded {
		digits = strings.TrimPrefix(digits, "0")
	}
	return withFraction(mantissa, n.mantissa) + n.e + sign + digits
}

func isInteger(token string) bool {
	for _, c := range []byte(token) {
		if c == '.' || c > '9' {
			return false
		}
	}
	return true
}

func withFraction(number, fraction string) string {
	if strings.Contains(number, ".") {
		return number
	}
	return number + fraction
}
