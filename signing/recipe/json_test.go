package recipe_test

import (
	"bytes"
	"reflect"
	"testing"

	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
)

func TestBuiltInSchemesSurviveTheRoundTrip(t *testing.T) {
	for _, r := range catalog.All() {
		t.Run(r.ID, func(t *testing.T) {
			loaded, err := recipe.Parse(r.JSON())
			if err != nil {
				t.Fatal(err)
			}
			if !bytes.Equal(loaded.JSON(), r.JSON()) || !reflect.DeepEqual(loaded.Steps, r.Steps) {
				t.Errorf("saved as\n%s\nand loaded as\n%s", r.JSON(), loaded.JSON())
			}
		})
	}
}
