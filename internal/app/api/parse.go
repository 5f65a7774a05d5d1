package api

import (
	"time"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing/paste"
)

func parse(arg any) (any, error) {
	var c call
	input := c.bytes(arg, "paste", "The argument must be a string or a Uint8Array.")
	if c.err != nil {
		return nil, c.err
	}
	result, err := paste.Parse(input, nil)
	if err != nil {
		return nil, err
	}
	warnings := jsontree.List(result.Warnings, warningValue)
	for i, e := range result.Entries {
		for _, w := range e.Warnings {
			object, _ := warningValue(w).(jsontree.Object)
			warnings = append(warnings, append(object, jsontree.NewObject("request", integer(i))...))
		}
	}
	return jsontree.NewObject("format", result.Format, "requests", jsontree.List(result.Entries, entryValue), "warnings", warnings), nil
}

func entryValue(e paste.Entry) any {
	object, _ := RequestValue(e.Request).(jsontree.Object)
	if !e.Time.IsZero() {
		object = append(object, jsontree.NewObject("time", e.Time.UTC().Format(time.RFC3339Nano))...)
	}
	return object
}
