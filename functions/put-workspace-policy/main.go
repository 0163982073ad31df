// The put-workspace-policy function stores a workspace's limits on links.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.PutWorkspacePolicy, store.Plug)
}
