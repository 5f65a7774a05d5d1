// Build-site writes the static site to a folder.
//
// Usage:
//
//	go run ./cmd/build-site [-all] [-fast] [-platforms list] [-release name] folder
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/signwright/signwright/internal/app/compress"
	"github.com/signwright/signwright/internal/app/site"
)

func main() {
	all := flag.Bool("all", false, "write the site to folder/site, and beside it the single file, the npm package, the programs and their checksums")
	fast := flag.Bool("fast", false, "compress quickly, leave the engines' size budget unchecked, and build only this machine's program")
	list := flag.String("platforms", strings.Join(site.Platforms, ","), "`list` of those for which -all builds the program, besides this machine")
	release := flag.String("release", "", "`name` to show before the content hash in the site's version")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: build-site [flags] folder")
		flag.PrintDefaults()
		os.Exit(2)
	}
	effort, platforms := compress.Best, strings.FieldsFunc(*list, func(c rune) bool { return c == ',' })
	if *fast {
		effort, platforms = compress.Fast, nil
	}
	if err := build(flag.Arg(0), *release, effort, *all, platforms); err != nil {
		fmt.Fprintln(os.Stderr, "build-site:", err)
		os.Exit(1)
	}
}

func build(dir, release string, effort compress.Effort, all bool, platforms []string) error {
	built, err := site.Build(context.Background(), release)
	if err != nil {
		return err
	}
	if err := built.Compress(effort); err != nil {
		return err
	}
	if all {
		err = built.WriteAll(context.Background(), dir, platforms)
	} else {
		err = built.Write(dir)
	}
	if err != nil {
		return err
	}
	sizes := built.Sizes()
	fmt.Printf("Wrote version %s to %s. After Brotli the first signature takes %d kB, and both engines are %d kB.\n",
		built.Version, dir, sizes.FirstSignature/1000, sizes.Engines/1000)
	return nil
}
