package cli

import (
	"archive/zip"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/terminal"
)

func (a *app) addVersionFlag(root *cobra.Command) {
	asked, otherwise := root.Flags().Bool("version", false, "print the version"), root.RunE
	root.RunE = func(c *cobra.Command, args []string) error {
		if !*asked {
			return otherwise(c, args)
		}
		a.out.Line(terminal.Plain.Text("signwright " + a.version() + " " + runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH))
		return nil
	}
}

// version is that of the site inside, as a release is built without its commit, or else the module's.
func (a *app) version() string {
	if site, err := zip.NewReader(strings.NewReader(a.Site), int64(len(a.Site))); err == nil {
		return site.Comment
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		return info.Main.Version
	}
	return "(unknown)"
}
