//go:build !windows

package terminal

import "os"

func enableCodes(*os.File) bool { return true }
