//go:build bundled

package main

import _ "embed"

// site.zip is in no checkout: the build hands it to the compiler in an overlay.
//
//go:embed site.zip
var siteZip string

func init() { bundled = siteZip }
