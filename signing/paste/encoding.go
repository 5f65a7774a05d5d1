package paste

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/wire/textfile"
)

// decodeFile returns the input as UTF-8 with no byte-order mark.
func decodeFile(input []byte, whole *Entry) ([]byte, error) {
	starts := func(mark string) bool { return bytes.HasPrefix(input, []byte(mark)) }
	switch {
	case starts("\x1f\x8b"), starts("PK\x03\x04"):
		return nil, unreadable(1, "This file is compressed. Unpack it first.")
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return nil, unreadable(1, "This file is in UTF-32. Save it as UTF-8.")
	}
	text, broken := textfile.Decode(input)
	if broken {
		whole.warn("paste-encoding", "paste", "This UTF-16 file holds half a character, which could not be read.")
	}
	return text, nil
}

// isLatin1 reports whether each character of text could stand for one byte.
func isLatin1(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxLatin1 })
}

// looksBinary reports whether text has control characters that no writer types.
func looksBinary(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\n' && r != '\r' })
}

// namesOtherEncoding reports whether a Content-Type says that the body is not text in UTF-8.
func namesOtherEncoding(contentType string) bool {
	contentType = strings.ToLower(contentType)
	if strings.Contains(contentType, "charset=") || strings.Contains(contentType, "xml") {
		return strings.Contains(contentType, "charset=") && !namesUTF8(contentType)
	}
	return slices.ContainsFunc(strings.Fields("octet-stream image/ audio/ video/ font/ pdf zip protobuf grpc cbor msgpack"), func(binary string) bool {
		return strings.Contains(contentType, binary)
	})
}

// namesUTF8 reports whether a Content-Type says that the body is in UTF-8, as JSON always is.
func namesUTF8(contentType string) bool {
	kind, charset, named := strings.Cut(strings.ToLower(contentType), "charset=")
	return strings.HasPrefix(strings.NewReplacer(`"`, "", "-", "").Replace(charset), "utf8") || !named && strings.Contains(kind, "json")
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}
