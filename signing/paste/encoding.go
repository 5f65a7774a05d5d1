package paste

import (
	"bytes"

	"github.com/signwright/signwright/internal/textfile"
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
