// The open-share function passes a share's lock, counts a view and issues a ticket.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/notify"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.OpenShare, store.Plug, notify.Plug)
}
