// The preview-shares function gives a chat client the start of many shared messages at once.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.PreviewShares, store.Plug)
}
