package site

import (
	"errors"
	"fmt"
	"strings"

	"github.com/signwright/signwright/internal/app/compress"
)

// Sizes are in bytes after Brotli.
type Sizes struct {
	// FirstSignature is all that the heaviest page or embed fetches before it is live.
	FirstSignature int
	Engines        int
}

var budget = Sizes{FirstSignature: 1_150_000, Engines: 2_700_000}

// Sizes weighs a site that is compressed.
func (s *Site) Sizes() Sizes {
	weigh := func(names ...string) (size int) {
		for _, name := range names {
			size += len(s.files[name+compress.Brotli.Suffix])
		}
		return size
	}
	heaviest := 0
	for name := range s.files {
		switch {
		case !strings.HasSuffix(name, "index.html") || strings.HasPrefix(name, "docs/"):
		case strings.HasPrefix(name, "embed/"):
			heaviest = max(heaviest, weigh(name, "embed.js"))
		default:
			heaviest = max(heaviest, weigh(name, s.assets.Manifest))
		}
	}
	return Sizes{
		FirstSignature: heaviest + weigh(s.assets.Style, s.assets.Boot, s.assets.Icon, s.engines[pageEngine]),
		Engines:        weigh(s.engines[pageEngine], s.engines[libraryEngine]),
	}
}

func (sizes Sizes) check() error {
	within := func(what string, size, most int) error {
		if size > most {
			return fmt.Errorf("%s %d bytes after Brotli, over the budget of %d", what, size, most)
		}
		return nil
	}
	return errors.Join(within("the first signature takes", sizes.FirstSignature, budget.FirstSignature), within("the engines are", sizes.Engines, budget.Engines))
}
