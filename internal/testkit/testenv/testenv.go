// Package testenv finds the programs that tests need.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Need returns the path of the first program, once it has found them all on
// PATH. If one is missing it skips the test with a line that names it, or fails
// the test when CI=true, where nothing may go untested.
func Need(t testing.TB, programs ...string) string {
	t.Helper()
	Slow(t)
	first := ""
	for _, program := range programs {
		path, err := exec.LookPath(program)
		if err != nil {
			Missing(t, program)
		}
		if first == "" {
			first = path
		}
	}
	return first
}

// Missing skips a test with a line that names what it lacks, or fails it when CI=true.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is not installed, and CI=true allows no skips", what)
	}
	t.Skipf("skipped: %s is not installed", what)
}

// NeedModule is Need for one of the npm packages in web. It returns its folder.
func NeedModule(t testing.TB, name string) string {
	t.Helper()
	folder := Path(t, "web/node_modules/"+name)
	if _, err := os.Stat(folder); err != nil {
		Missing(t, name+" (run npm ci in web)")
	}
	return folder
}

// Slow leaves a test out of "make quick", as Need does.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("skipped: it is slow or runs another program, and -short is set")
	}
}
