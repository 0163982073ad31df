// The report-progress function notes how much of a recording a visitor has played.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.ReportProgress, store.Plug)
}
