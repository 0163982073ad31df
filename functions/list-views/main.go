// The list-views function shows who opened a share, and how much they heard.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.ListViews, store.Plug)
}
