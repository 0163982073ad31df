// The sync-directory function makes the service's copy agree with the host's snapshot.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.SyncDirectory, store.Plug)
}
