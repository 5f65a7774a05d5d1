// Package compress holds the content encodings in which the site is sent.
package compress

import (
	"bytes"
	"compress/gzip"
	"io"
	"path"

	"github.com/andybalholm/brotli"
)

// Effort is how hard an encoding tries.
type Effort int

// Fast suits a server that someone is waiting for, and Best a release.
const (
	Fast Effort = iota
	Best
)

// An Encoding is an HTTP content encoding.
type Encoding struct {
	Name   string // in Accept-Encoding and Content-Encoding
	Suffix string // of a precompressed file

	levels [2]int // by Effort
	writer func(w io.Writer, level int) (io.WriteCloser, error)
	reader func(r io.Reader) (io.Reader, error)
}

// The encodings.
var (
	Brotli = Encoding{
		Name: "br", Suffix: ".br", levels: [2]int{4, brotli.BestCompression},
		writer: func(w io.Writer, level int) (io.WriteCloser, error) {
			return brotli.NewWriterOptions(w, brotli.WriterOptions{Quality: level, LGWin: 24}), nil // a window that spans the engine
		},
		reader: func(r io.Reader) (io.Reader, error) { return brotli.NewReader(r), nil },
	}
	Gzip = Encoding{
		Name: "gzip", Suffix: ".gz", levels: [2]int{4, gzip.BestCompression},
		writer: func(w io.Writer, level int) (io.WriteCloser, error) { return gzip.NewWriterLevel(w, level) },
		reader: func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
	}
)

// For returns the encodings that are worth using on the named file, best first.
func For(name string) []Encoding {
	switch path.Ext(name) {
	case ".png", ".tgz":
		return nil
	}
	return []Encoding{Brotli, Gzip}
}

// Encode returns data in this encoding.
func (e Encoding) Encode(data []byte, effort Effort) ([]byte, error) {
	var encoded bytes.Buffer
	w, err := e.writer(&encoded, e.levels[effort])
	if err != nil {
		return nil, err
	}
	if _, err := w.Write(data); err != nil {
		return nil, err
	}
	err = w.Close()
	return encoded.Bytes(), err
}

// Holds reports whether encoded decodes to exactly data. It exposes a
// compressed copy that is stale or cut short.
func (e Encoding) Holds(encoded, data []byte) bool {
	r, err := e.reader(bytes.NewReader(encoded))
	if err != nil {
		return false
	}
	decoded, err := io.ReadAll(io.LimitReader(r, int64(len(data))+1))
	return err == nil && bytes.Equal(decoded, data)
}
