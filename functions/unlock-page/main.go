// The unlock-page function takes the form of a locked link's page.
package main

import (
	"sharelinks/shared/boot"
	"sharelinks/shared/notify"
	"sharelinks/shared/page"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(page.UnlockPage, store.Plug, notify.Plug)
}
