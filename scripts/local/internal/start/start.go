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
	"net/url"
	"path"
	"strings"

	swaggerui "github.com/swaggest/swgui/v5/static"

	"sharelinks/docs"
	"sharelinks/scripts/local/demo"
	"sharelinks/shared/auth"
	"sharelinks/shared/settings"
)

//go:embed start.html start.css *.js
var files embed.FS

var layout = template.Must(template.ParseFS(files, "start.html"))

// Page is what the start page needs of the stack.
type Page struct {
	BasePath string
	// PublicURL starts the addresses in the API's replies, and BucketURL those that it redirects to.
	PublicURL, BucketURL string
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
	mux.HandleFunc("GET /_dev/events.html", p.showEvents)
	for _, name := range []string{"start.css", "start.js", "identity.js", "events.js", "explorer.js", "chat.js", "backend.js"} {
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
	Links   []link
	Callers []caller
	Chat    *chat // nil without tokens
	Events  eventList
}

func (p Page) show(w http.ResponseWriter, _ *http.Request) {
	shown, err := p.view()
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	p.render(w, "start.html", shown)
}

// contentPolicy lets the explorer and the chat follow the API's links and redirects, and the explorer show what it
// received, as a blob. The public address is another origin when the page is opened as localhost.
func (p Page) contentPolicy() string {
	stack := origin(p.PublicURL) + " " + origin(p.BucketURL)
	return "default-src 'self'; img-src data: blob:; style-src 'self' 'unsafe-inline'; " +
		"connect-src 'self' " + stack + "; media-src blob: " + stack + "; frame-ancestors 'none'"
}

func origin(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return parsed.Scheme + "://" + parsed.Host
}

func (p Page) render(w http.ResponseWriter, name string, data any) {
	var page bytes.Buffer
	if err := layout.ExecuteTemplate(&page, name, data); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Security-Policy", p.contentPolicy())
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
	shown.Events = p.events()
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
