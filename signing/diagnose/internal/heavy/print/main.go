// Print hands the heavy inputs to web/bench/bounds.js. With no argument it lists
// their names. With a name it writes the arguments of a diagnosis as a line of
// JSON, then the body, and then their string.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/diagnose/internal/heavy"
)

func main() {
	if len(os.Args) < 2 {
		fmt.Println(strings.Join(heavy.Names(), "\n"))
	} else if err := write(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func write(name string) error {
	in, err := heavy.Make(name)
	if err != nil {
		return err
	}
	var scheme any = in.Recipe.ID
	if _, err := catalog.All().Find(in.Recipe.ID); err != nil {
		scheme = json.RawMessage(in.Recipe.JSON())
	}
	headers := [][2]string{}
	for _, h := range in.Request.Headers {
		headers = append(headers, [2]string{h.Name, h.Value})
	}
	line, err := json.Marshal(map[string]any{
		"scheme": scheme, "inputs": in.Inputs, "signature": in.Signature, "now": heavy.Time,
		"request": map[string]any{"method": in.Request.Method, "url": in.Request.URL, "headers": headers, "body": len(in.Request.Body)},
	})
	if err == nil {
		_, err = os.Stdout.Write(slices.Concat(line, []byte("\n"), in.Request.Body, in.TheirMessage))
	}
	return err
}
