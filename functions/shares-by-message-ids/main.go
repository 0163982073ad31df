// The shares-by-message-ids function tells an author how their messages are shared, and the host how any are.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.SharesByMessageIDs, store.Plug)
}
