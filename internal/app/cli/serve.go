package cli

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"net"
	"strings"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/server"
	"github.com/signwright/signwright/internal/app/site"
)

func (a *app) serveCommand() *cobra.Command {
	var addr, dir string
	c := &cobra.Command{
		Use:     "serve",
		Short:   "Serve the playground",
		Example: "  signwright serve --addr 127.0.0.1:9000",
		Args:    arguments,
		RunE: func(*cobra.Command, []string) error {
			if err := a.serve(addr, dir); err != nil {
				return failure{err}
			}
			return nil
		},
	}
	c.Flags().StringVar(&addr, "addr", "127.0.0.1:8080", "`host:port` to listen on; port 0 picks a free one")
	c.Flags().StringVar(&dir, "dir", "", "`folder` of a built site, such as dist/site (default: the one inside, or else built from source)")
	return c
}

// serve prints the URL once the site can be opened.
func (a *app) serve(addr, dir string) error {
	// Listening comes first, so that a port in use is reported before a build.
	listener, err := listenOn(addr)
	if err != nil {
		return err
	}
	defer listener.Close()

	files, err := a.siteFiles(dir)
	if err != nil {
		return err
	}
	fmt.Fprintln(a.Stdout, "Signwright is at", server.URL(listener.Addr()))
	return server.Serve(a.ctx, listener, files)
}

func listenOn(addr string) (net.Listener, error) {
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return nil, failure{fmt.Errorf("%w (choose another address with --addr)", err)}
	}
	return listener, nil
}

func (a *app) siteFiles(dir string) (fs.FS, error) {
	if dir != "" {
		return server.Dir(dir)
	}
	if a.Site != "" {
		return zip.NewReader(strings.NewReader(a.Site), int64(len(a.Site)))
	}
	return site.FromSource(a.ctx, a.Stderr)
}
