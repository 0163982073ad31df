// The mcp function serves agents over the Model Context Protocol.
package main

import (
	"sharelinks/shared/agents"
	"sharelinks/shared/boot"
	"sharelinks/shared/notify"
	"sharelinks/shared/store"
)

func main() {
	boot.Serve(agents.MCP, store.Plug, notify.Plug)
}
