package terminal

import (
	"os"

	"golang.org/x/sys/windows"
)

// enableCodes asks a console to obey escape codes, which it would otherwise print.
func enableCodes(file *os.File) bool {
	var mode uint32
	console := windows.Handle(file.Fd())
	return windows.GetConsoleMode(console, &mode) == nil && windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
