// Build-site writes the static site to a folder.
//
// Usage:
//
//	go run ./cmd/build-site [-fast] [-release name] folder
package main

import (
	"context"
	"flag"
	"fmt"
	"os"

	"github.com/signwright/signwright/internal/compress"
	"github.com/signwright/signwright/internal/site"
)

func main() {
	fast := flag.Bool("fast", false, "compress quickly, and leave the engine's size budget unchecked")
	release := flag.String("release", "", "`name` to show before the content hash in the site's version")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: build-site [flags] folder")
		flag.PrintDefaults()
		os.Exit(2)
	}
	effort := compress.Best
	if *fast {
		effort = compress.Fast
	}
	if err := build(flag.Arg(0), *release, effort); err != nil {
		fmt.Fprintln(os.Stderr, "build-site:", err)
		os.Exit(1)
	}
}

func build(dir, release string, effort compress.Effort) error {
	built, err := site.Build(context.Background(), release)
	if err != nil {
		return err
	}
	engineSize, err := built.Compress(effort)
	if err != nil {
		return err
	}
	if err := built.Write(dir); err != nil {
		return err
	}
	fmt.Printf("Wrote version %s to %s. The engine is %d kB after Brotli.\n", built.Version, dir, engineSize/1000)
	return nil
}
