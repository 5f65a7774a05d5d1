// Signwright serves the playground for signed HTTP requests.
//
// Usage:
//
//	signwright [-addr host:port] [-dir folder]
//
// Without -dir it builds the site from the module's source, which needs Go.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"os/signal"
	"syscall"

	"github.com/signwright/signwright/internal/server"
	"github.com/signwright/signwright/internal/site"
)

func main() {
	addr := flag.String("addr", "127.0.0.1:8080", "`host:port` to listen on; port 0 picks a free one")
	dir := flag.String("dir", "", "`folder` of a built site, such as dist/site (default: build it from source)")
	flag.Parse()
	if flag.NArg() > 0 {
		fmt.Fprintf(os.Stderr, "signwright: unexpected argument %q\n", flag.Arg(0))
		flag.Usage()
		os.Exit(2)
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, *addr, *dir, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "signwright:", err)
		os.Exit(1)
	}
}

// run serves until ctx ends, and prints the URL once the site can be opened.
func run(ctx context.Context, addr, dir string, out io.Writer) error {
	// Listening comes first, so that a port in use is reported before a build.
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return fmt.Errorf("%w (choose another address with -addr)", err)
	}
	defer listener.Close()

	files, err := siteFiles(ctx, dir)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "Signwright is at", server.URL(listener.Addr()))
	return server.Serve(ctx, listener, files)
}

func siteFiles(ctx context.Context, dir string) (fs.FS, error) {
	if dir != "" {
		return server.Dir(dir)
	}
	fmt.Fprintln(os.Stderr, "Building the site from source…")
	built, err := site.Build(ctx, "")
	if err != nil {
		return nil, err
	}
	return built.FS(), nil
}
