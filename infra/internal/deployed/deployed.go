// Package deployed says which rows of the route table an environment has.
package deployed

import (
	"slices"

	"sharelinks/shared/routes"
)

// MCPPath is the one base path that cannot be beside the mcp function: both would take POST /mcp.
const MCPPath = "mcp"

// Rows returns the functions of an environment with that setting of mcp.
func Rows(mcp bool) []routes.Function {
	return slices.DeleteFunc(slices.Clone(routes.Table), func(row routes.Function) bool { return row.Name == routes.MCP && !mcp })
}
