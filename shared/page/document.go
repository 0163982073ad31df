package page

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"strings"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/compress"
)

const (
	usualMarkupBytes = 12 << 10
	// A link that many open is compressed once.
	cachedPages, maxCachedBytes = 8, 256 << 10
)

//go:embed assets
var assets embed.FS

// Each is parsed when first needed, so a cold start pays only for the page that it shows.
var (
	messagePage = sync.OnceValue(func() document {
		return parse("message.html", "history.js", "sandbox.js", "place.js", "check.js", "player.js", "controls.js",
			"transcript.js", "listening.js", "visit.js", "reading.js", "preconnect.js", "message.js")
	})
	noticePage = sync.OnceValue(func() document { return parse("notice.html", "history.js", "sandbox.js", "form.js") })
)

// document is a kind of page. Its style and script are inline, so it loads in one request.
type document struct {
	template                   *template.Template
	css, styleHash, scriptHash string
	style, script              compress.Part
	recent                     *lru.Cache[string, string]
}

// frame is what every page tells layout.html.
type frame struct {
	Card  card
	Brand brand
	// Branding is CSS that is appended to style.css.
	Branding template.CSS
	Embed    bool
	// Markdown is the address of the message as Markdown. A notice has none.
	Markdown string

	origin      string
	hasPictures bool
}

func newFrame(r *api.Request, at address) frame {
	host := brand(r.Settings.Brand)
	return frame{
		Card: privateCard(r), Brand: host, Embed: at.embed, origin: originOf(r.PageURL(noShare)),
		Branding: template.CSS(host.style()), //nolint:gosec // the only variable parts are colours that we format
	}
}

func parse(body string, scripts ...string) document {
	style, script := tightCSS.Replace(minified(asset("style.css"))), minified(asset(scripts...))
	functions := template.FuncMap{
		"direction": direction,
		"initials":  initials,
		"autolink":  autolink,
	}
	parsed := template.Must(template.New(body).Funcs(functions).Parse(unindented.Replace(asset("layout.html", body))))
	recent, _ := lru.New[string, string](cachedPages) // fails only for a size below 1
	return document{parsed, style, hashSource(style), hashSource(script), compress.Fixed(style), compress.Fixed(script), recent}
}

// minified drops indentation and comments. It knows nothing of strings, so none may hold "/*" or " // ".
func minified(source string) string {
	var code, kept strings.Builder
	for source != "" {
		before, comment, _ := strings.Cut(source, "/*")
		code.WriteString(before)
		_, source, _ = strings.Cut(comment, "*/")
	}
	for line := range strings.Lines(code.String()) {
		line, _, _ = strings.Cut(" "+line, " // ")
		if line = strings.TrimSpace(line); line != "" {
			kept.WriteString(line + "\n")
		}
	}
	return kept.String()
}

var (
	tightCSS   = strings.NewReplacer(" { ", "{", "; }", "}", "; ", ";", ": ", ":", ", ", ",")
	unindented = strings.NewReplacer("\n      ", "\n", "\n    ", "\n", "\n  ", "\n")
)

// asset joins embedded files. It drops carriage returns, as a browser does before it checks a hash.
func asset(names ...string) string {
	var joined strings.Builder
	for _, name := range names {
		content, err := assets.ReadFile("assets/" + name)
		if err != nil {
			panic(err)
		}
		joined.Write(content)
	}
	return strings.ReplaceAll(joined.String(), "\r", "")
}

func (d document) reply(r *api.Request, status int, f frame, view any) (api.Reply, error) {
	markup := bytes.NewBuffer(make([]byte, 0, usualMarkupBytes))
	if err := d.template.Execute(markup, view); err != nil {
		return api.Reply{}, fmt.Errorf("rendering %s: %w", d.template.Name(), err)
	}
	reply := api.Reply{Status: status, Headers: headers("text/html", d.policy(r.Settings, f))}
	if compress.Accepted(r.Header("accept-encoding")) {
		if reply.Body, reply.Base64 = d.gzipped(markup.Bytes()); reply.Base64 {
			reply.Headers["Content-Encoding"] = "gzip"
			return reply, nil
		}
	}
	reply.Body = compress.Join(d.around(markup.Bytes())...)
	return reply, nil
}

// gzipped caches by the whole markup, which was just made for this visitor, so it can never give a stale page.
func (d document) gzipped(markup []byte) (packed string, ok bool) {
	if len(markup) > maxCachedBytes {
		return compress.Base64(d.around(markup)...)
	}
	key := string(markup)
	if packed, ok = d.recent.Get(key); !ok {
		if packed, ok = compress.Base64(d.around(markup)...); ok {
			d.recent.Add(key, packed)
		}
	}
	return packed, ok
}

// around puts the style and the script in the layout's elements for them. No user's text can pass for those, being escaped.
func (d document) around(markup []byte) []compress.Part {
	style, script := bytes.Index(markup, []byte("<style>"))+len("<style>"), bytes.LastIndex(markup, []byte("</script>"))
	return []compress.Part{compress.Text(markup[:style]), d.style, compress.Text(markup[style:script]), d.script, compress.Text(markup[script:])}
}
