// Package start is the local stack's start page, with Swagger UI over the OpenAPI document. All its
// files are in the binary, so it works offline. No function links it.
package start

import (
	"bytes"
	"compress/gzip"
	"embed"
	"encoding/json"
	"html/template"
	"io"
	"mime"
	"net/http"
	"path"
	"slices"
	"strings"

	swaggerui "github.com/swaggest/swgui/v5/static"

	"sharelinks/docs"
	"sharelinks/scripts/local/demo"
	"sharelinks/shared/auth"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

//go:embed start.html start.css start.js chat.js backend.js
var files embed.FS

var layout = template.Must(template.ParseFS(files, "start.html"))

// The explorer and the chat's players call this origin, and follow its redirects to the bucket's port.
const contentPolicy = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; " +
	"connect-src 'self' http://127.0.0.1:*; media-src 'self' http://127.0.0.1:*; frame-ancestors 'none'"

const shownEvents = 100

// Page is what the start page needs of the stack.
type Page struct {
	BasePath string
	// SampleHost says that the demo's messages are not in the table, and that it has no link yet.
	SampleHost bool
	// Token is nil when the service trusts another issuer.
	Token  func(user, scope string) (string, error)
	Events func() []json.RawMessage // oldest first
}

// Register adds the page at the root, and its files under /_dev.
func (p Page) Register(mux *http.ServeMux) {
	mux.HandleFunc("GET /{$}", p.show)
	mux.HandleFunc("GET /_dev/openapi.yaml", p.document)
	for _, name := range []string{"start.css", "start.js", "chat.js", "backend.js"} {
		mux.HandleFunc("GET /_dev/"+name, func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, files, name) })
	}
	mux.HandleFunc("GET /_dev/swagger-ui/{name}", swaggerFile)
}

type caller struct{ Name, About, Scope, Token string }

type link struct{ Label, Path string }

type channel struct {
	ID      string
	Members []string
}

type chat struct {
	API, Message, Workspace string
	SampleHost              bool
	Channels                []channel
}

type view struct {
	Links       []link
	Callers     []caller
	Chat        *chat           // nil without tokens
	Events      []sharing.Event // newest first
	OlderEvents int
}

func (p Page) show(w http.ResponseWriter, _ *http.Request) {
	var page bytes.Buffer
	shown, err := p.view()
	if err == nil {
		err = layout.Execute(&page, shown)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Security-Policy", contentPolicy)
	_, _ = page.WriteTo(w) // the caller may have gone
}

func (p Page) view() (shown view, err error) {
	share := "/" + p.BasePath + "/" + demo.Link
	links := []link{
		{"Its page", "/s/" + demo.Link},
		{"Its JSON", share},
		{"The recording", share + "/" + demo.Audio},
		{"The attached file", share + "/attachments/signedurl/" + demo.File + "?download=true"},
	}
	if !p.SampleHost {
		shown.Links = links
	}
	for _, published := range slices.Backward(p.Events()) {
		var event sharing.Event
		if len(shown.Events) == shownEvents {
			shown.OlderEvents++
		} else if json.Unmarshal(published, &event) == nil {
			shown.Events = append(shown.Events, event)
		}
	}
	if p.Token == nil {
		return shown, nil
	}
	for _, who := range []caller{
		{Name: demo.Author, About: "Wrote " + demo.Message + "."},
		{Name: demo.Teammate, About: "Can read and share it, and wrote " + demo.Carrier + "."},
		{Name: demo.Outsider, About: "Cannot read it, except through a share."},
		{Name: "host", About: "Your backend, for the /directory routes.", Scope: auth.DirectoryScope},
	} {
		if who.Token, err = p.Token(who.Name, who.Scope); err != nil {
			return shown, err
		}
		shown.Callers = append(shown.Callers, who)
	}
	shown.Chat = &chat{API: "/" + p.BasePath, Message: demo.Message, Workspace: demo.Workspace, SampleHost: p.SampleHost}
	for _, id := range []string{demo.Channel, demo.OtherChannel} {
		shown.Chat.Channels = append(shown.Chat.Channels, channel{id, demo.Members()[id]})
	}
	return shown, nil
}

// document describes this stack, whatever its port and base path.
func (p Page) document(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/yaml; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	here := strings.NewReplacer("http://127.0.0.1:8080", "http://"+r.Host, "/"+settings.DefaultBasePath, "/"+p.BasePath)
	_, _ = here.WriteString(w, docs.OpenAPI) // the caller may have gone
}

// swaggerFile unpacks one of the library's files, which it keeps gzipped.
func swaggerFile(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	packed, err := swaggerui.FS.ReadFile(name + ".gz")
	if err != nil {
		http.NotFound(w, r)
		return
	}
	file, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", mime.TypeByExtension(path.Ext(name)))
	_, _ = io.Copy(w, file) //nolint:gosec // the file is part of this binary
}
