// Package routes is the one table of functions: where each is reached, who may call it, what it
// touches and how it is deployed. The CDK stack, the local gateway and the event files are made from it.
package routes

import (
	"slices"
	"strings"
)

// Name is a function's name, and its folder under functions/.
type Name string

// Callers says who gets as far as a function's handler.
type Callers int

// The zero value admits nobody, so a row that forgets to say is closed.
const (
	Nobody Callers = iota // not reached over HTTP
	Anyone                // credentials are optional; the share decides
	Users                 // any signed-in user
	Host                  // a token with the directory scope
	Public                // credentials are not read
)

// Need is one kind of outside call. A function's role grants its needs and nothing else.
type Need string

// The needs.
const (
	ReadItems      Need = "read-items" // BatchGetItem, which serves single reads too
	PutItems       Need = "put-items"
	UpdateItems    Need = "update-items"
	DeleteItems    Need = "delete-items"
	QueryTable     Need = "query-table"
	ScanTable      Need = "scan-table"
	QueryByMessage Need = "query-by-message"
	QueryByCreator Need = "query-by-creator"
	QueryOutbox    Need = "query-outbox"
	ReadMedia      Need = "read-media"  // by way of a presigned GET or HEAD
	WriteMedia     Need = "write-media" // by way of a presigned PUT under UploadPrefix
	Publish        Need = "publish"
)

// UploadPrefix starts the key of every object that is uploaded through the service.
const UploadPrefix = "uploads/"

// Function is one row of the table.
type Function struct {
	Name    Name
	Callers Callers
	Needs   []Need
	Routes  []string // "METHOD /path", with {base} for the base path

	// AdmitsHost lets the host call a route that is for users, even with a token that names no user.
	AdmitsHost bool
	// MemoryMB and TimeoutSeconds, when set, replace the stack's defaults.
	MemoryMB, TimeoutSeconds int
	// TableConnections, when set, is how many calls its usual request makes to the table side by side.
	TableConnections int
	// PasswordThrottle gives its routes the lower rate limit, since anyone can make them hash a password.
	PasswordThrottle bool
	// AsksHost says that it calls MESSAGE_URL when that is set. Only then is it granted its FetchNeeds.
	AsksHost   bool
	FetchNeeds []Need
	// ReadsMessages says that it takes messages in the host's forms, whose media may be named by URL.
	ReadsMessages bool
	// Branded says that visitors see its replies, which carry the host's name and colour.
	Branded bool
	// ExtraVariables are settings that it reads beyond those that its callers and needs imply.
	ExtraVariables []string
}

// Find returns the row of the named function.
func Find(name Name) (Function, bool) {
	for _, function := range Table {
		if function.Name == name {
			return function, true
		}
	}
	return Function{}, false
}

// RouteKeys returns the function's API Gateway route keys under the given base path.
func (f Function) RouteKeys(basePath string) []string {
	keys := make([]string, len(f.Routes))
	for i, route := range f.Routes {
		keys[i] = strings.Replace(route, "{base}", basePath, 1)
	}
	return keys
}

// Has reports whether the function has any of the needs.
func (f Function) Has(needs ...Need) bool {
	return slices.ContainsFunc(needs, func(need Need) bool { return slices.Contains(f.Needs, need) })
}

// UsesTable reports whether the function calls DynamoDB at all.
func (f Function) UsesTable() bool {
	return f.Has(ReadItems, PutItems, UpdateItems, DeleteItems, QueryTable, ScanTable, QueryByMessage, QueryByCreator, QueryOutbox)
}

// UsesMedia reports whether the function presigns S3 URLs.
func (f Function) UsesMedia() bool { return f.Has(ReadMedia, WriteMedia) }
