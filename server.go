// Signwright says why a signed HTTP request is refused. With no command it serves
// the playground; "signwright help" lists the commands.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/signwright/signwright/internal/app/cli"
)

// bundled is the site as a zip file, in the programs that make dist builds.
var bundled string

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	os.Exit(cli.Run(ctx, os.Args[1:], cli.System{
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Environ: os.Environ(), Now: time.Now, Site: bundled,
	}))
}
