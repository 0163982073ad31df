// The export-records function gives the host a page of all that the service holds.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.ExportRecords, store.Plug)
}
