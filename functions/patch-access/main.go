// The patch-access function changes the parts of a link that a request names.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/notify"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.PatchAccess, store.Plug, notify.Plug)
}
