// The revoke-access function revokes one share, all of a message's, or all of a user's links.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/notify"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.RevokeAccess, store.Plug, notify.Plug)
}
