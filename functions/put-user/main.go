// The put-user function suspends a user, or makes them active again.
package main

import (
	"sharelinks/shared/api"
	"sharelinks/shared/boot"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(api.PutUser, store.Plug)
}
