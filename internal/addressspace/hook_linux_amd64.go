//go:build !cgo

package addressspace

// The runtime starts threads before any init runs. Its hook for mmap is the one
// place that comes sooner, and without cgo nothing else claims it.

import (
	_ "unsafe" // for go:linkname

	_ "github.com/ebitengine/purego" // which links the C library and starts threads through it
)

//go:cgo_import_dynamic fastsmt_mallopt mallopt "libc.so.6"

//go:linkname earlyMmap fastsmt_early_mmap
var earlyMmap byte

//go:linkname mmapHook _cgo_mmap
var mmapHook = &earlyMmap
