// Schemes records every built-in scheme: its recipe, its inputs, and what it gives for a
// range of requests. Its test holds the library to the record of every release. See
// docs/compatibility.md.
//
// Usage:
//
//	go run ./compat/schemes folder [vectors.json ...]
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/signing/snippet"
)

func main() {
	if len(os.Args) < 2 {
		fmt.Fprintln(os.Stderr, "usage: schemes folder [vectors.json ...]")
		os.Exit(2)
	}
	if err := record(os.Args[1], os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, "schemes:", err)
		os.Exit(1)
	}
}

func record(dir string, vectorFiles []string) error {
	vectors, err := readVectors(vectorFiles)
	if err != nil {
		return err
	}
	if err := os.Mkdir(filepath.Join(dir, "recipes"), 0o755); err != nil {
		return err
	}
	var schemes []scheme
	for _, r := range catalog.All() {
		s, err := describe(r, outsideCalls(r, vectors))
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, "recipes", r.ID+".json"), r.JSON(), 0o644)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", r.ID, err)
		}
		schemes = append(schemes, s)
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(schemes); err != nil {
		return err
	}
	lineForEach := regexp.MustCompile(`\{"name":|\{"id":"[^"]*","inputs":`).ReplaceAll(text.Bytes(), []byte("\n$0"))
	return os.WriteFile(filepath.Join(dir, "schemes.json"), lineForEach, 0o644)
}

var variable = regexp.MustCompile(`SIGNING_\w+`)

func describe(r *recipe.Recipe, outside []call) (scheme, error) {
	s := scheme{ID: r.ID, Languages: []string{}, Variables: []string{}}
	for _, in := range r.Inputs {
		s.Inputs = append(s.Inputs, input{in.ID, in.Secret, in.Required, in.Default, choices(in)})
	}
	calls, err := variations(r)
	if err != nil {
		return s, err
	}
	example, err := calls[0].sign(r)
	if err != nil {
		return s, err
	}
	for _, step := range example.Steps {
		s.Steps = append(s.Steps, step.ID)
	}
	detected, err := catalog.All().Detect(example.Request)
	s.Detected = err == nil && detected.ID == r.ID

	for _, language := range snippet.Languages() {
		if printed, err := snippet.Print(r, r.Example.Request, r.Example.Inputs, language.ID); err == nil {
			s.Languages = append(s.Languages, language.ID)
			s.Variables = slices.Compact(slices.Sorted(slices.Values(variable.FindAllString(printed.Code, -1))))
		}
	}
	for i, c := range append(calls, outside...) {
		if err := c.complete(r); err == nil {
			s.Calls = append(s.Calls, c)
		} else if i == 0 {
			return s, err
		} else {
			fmt.Printf("%s: left out %q: %v\n", r.ID, c.Name, err)
		}
	}
	return s, nil
}

// complete fills in a call's result, or says why it has none that is worth keeping.
func (c *call) complete(r *recipe.Recipe) error {
	signed, err := c.sign(r)
	if err != nil {
		return err
	}
	if again, err := c.sign(r); err != nil || again.Signature != signed.Signature {
		return errors.New("its signature is random")
	}
	if c.Signature != "" && c.Signature != signed.Signature {
		return fmt.Errorf("the signature is %s, and the vector has %s", signed.Signature, c.Signature)
	}
	c.Signature, c.Changed = signed.Signature, changes(c.Request.over(signing.Request{}), signed.Request)
	c.Detached = len(r.Fields) == 0
	verdict, err := c.verify(r, signed.Request)
	if err != nil {
		return err
	}
	if verdict.Signature != signing.Match {
		return fmt.Errorf("its own verdict is %s", verdict.Signature)
	}
	c.Valid = verdict.Valid
	return nil
}
