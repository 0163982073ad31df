// The merge-records function merges rows of an export into this stack.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.MergeRecords, store.Plug)
}
