// Goapi prints the library's public API as one file of Go declarations. Its test
// holds the library to the file of every release. See docs/compatibility.md.
//
// Usage, in this folder:
//
//	go run .
package main

import (
	"fmt"
	"os"
)

const checkout = "../.."

func main() {
	api, err := describe(checkout)
	if err == nil {
		_, err = os.Stdout.Write(api)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "goapi:", err)
		os.Exit(1)
	}
}
