package page

import (
	"fmt"
	"html"
	"html/template"
	"slices"
	"strconv"
	"strings"

	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/util"
)

// The parser's time grows with the square of the marks, and a reference repeats its address, so each has a limit.
const (
	marks            = "*_~`[<>|#-+=\n"
	maxMarks         = 4000
	maxLinks         = 400
	maxMarkdownBytes = 64 << 10
	maxLinkBytes     = 4 * maxMarkdownBytes
)

// summary is a message's summary, which may be in Markdown.
type summary struct {
	// HTML is empty if the summary has no marks, or is past a limit. Words is then the summary as it came.
	HTML   template.HTML
	Words  string
	source string
}

func newSummary(source string) *summary {
	asText := &summary{Words: source, source: source}
	if !isWorthParsing(source) {
		return asText
	}
	f := formatter{source: []byte(source)}
	whole := f.children(parseMarkdown(f.source))
	if !f.sawMarks || f.tooLarge {
		return asText
	}
	return &summary{template.HTML(whole.html), strings.TrimSpace(whole.words), source} //nolint:gosec // the formatter escapes all text
}

func isWorthParsing(source string) bool {
	if len(source) > maxMarkdownBytes || strings.Count(source, "](") > maxLinks {
		return false
	}
	count := 0
	for _, mark := range marks {
		count += strings.Count(source, string(mark))
	}
	return count > 0 && count <= maxMarks
}

// opening is enough words for a card, with no marks even if the whole is too long to format.
func (s *summary) opening() string {
	const length = 2000 // bytes
	if s.HTML != "" || len(s.source) <= length {
		return s.Words
	}
	return newSummary(strings.ToValidUTF8(s.source[:length], "")).Words
}

// formatted is a part of a summary, for the page and as plain words.
type formatted struct{ html, words string }

func (f formatted) inside(tag, attributes string) formatted {
	return formatted{"<" + tag + attributes + ">" + f.html + "</" + tag + ">", f.words}
}

func (f formatted) block(tag, attributes string) formatted {
	f.words = strings.TrimRight(f.words, "\n") + "\n"
	return f.inside(tag, attributes)
}

func (f formatted) dir() string { return ` dir="` + direction(f.words) + `"` }

func literal(words string) formatted { return formatted{html.EscapeString(words), words} }

type formatter struct {
	source             []byte
	headings           []int // the levels, as written, of the headings above this place
	inLink             bool
	linkBytes          int
	sawMarks, tooLarge bool
}

func (f *formatter) children(parent ast.Node) formatted {
	if f.tooLarge = f.tooLarge || depthOf(parent) > maxNesting; f.tooLarge {
		return formatted{}
	}
	var markup, words strings.Builder
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		var part formatted
		if node.Kind() == ast.KindText {
			part, node = f.text(node)
		} else {
			part = f.element(node)
		}
		markup.WriteString(part.html)
		words.WriteString(part.words)
	}
	return formatted{markup.String(), words.String()}
}

var checkboxes = map[string]string{"[ ] ": "☐ ", "[x] ": "☑ ", "[X] ": "☑ "}

// text joins the pieces that the parser leaves, since an address may span several. It returns the last that it took.
func (f *formatter) text(first ast.Node) (_ formatted, last ast.Node) {
	var joined strings.Builder
	for piece, ok := first.(*ast.Text); ok; piece, ok = piece.NextSibling().(*ast.Text) {
		joined.Write(piece.Value(f.source))
		if last = piece; (piece.SoftLineBreak() || piece.HardLineBreak()) && piece.NextSibling() != nil {
			joined.WriteByte('\n')
		}
	}
	words := unescaped([]byte(joined.String()))
	if start := words[:min(len(words), len("[ ] "))]; checkboxes[start] != "" && first.PreviousSibling() == nil {
		words = checkboxes[start] + words[len(start):]
	}
	var markup strings.Builder
	for _, run := range autolink(words) {
		markup.WriteString(html.EscapeString(run.Text) + f.link(run.URL, literal(run.URL)).html)
	}
	return formatted{strings.ReplaceAll(markup.String(), "\n", "<br>"), words}, last
}

func unescaped(source []byte) string {
	return string(util.ResolveEntityNames(util.ResolveNumericReferences(util.UnescapePunctuations(source))))
}

// link leaves only the label of an address that is not on the web.
func (f *formatter) link(address string, label formatted) formatted {
	f.linkBytes += len(address)
	if f.tooLarge = f.tooLarge || f.linkBytes > maxLinkBytes; f.tooLarge || f.inLink || webHost(address) == "" {
		return label
	}
	if strings.TrimSpace(label.words) == "" || namesAnotherHost(label.words, address) {
		label = literal(address)
	}
	return label.inside("a", ` href="`+html.EscapeString(address)+`" target="_blank" rel="noopener noreferrer nofollow"`)
}

// namesAnotherHost reports whether a label would pass a link off as leading elsewhere.
func namesAnotherHost(label, address string) bool {
	if label = strings.TrimSpace(label); strings.HasPrefix(label, "www.") {
		label = "https://" + label
	}
	site := func(address string) string { return strings.TrimPrefix(strings.ToLower(webHost(address)), "www.") }
	return slices.ContainsFunc(autolink(label), func(r run) bool { return r.URL != "" && site(r.URL) != site(address) })
}

// element formats what may be ordinary text, and leaves the rest to marked.
func (f *formatter) element(node ast.Node) formatted {
	switch node := node.(type) {
	case *ast.Paragraph, *ast.TextBlock:
		inner := f.children(node)
		if node.Parent().Kind() != ast.KindDocument { // dir="auto" on the parent would skip a child that had its own
			return inner.block("p", "")
		}
		return inner.block("p", ` class="text"`+inner.dir())
	case *ast.List:
		return f.list(node)
	case *ast.ListItem:
		inner := f.children(node)
		return inner.block("li", inner.dir())
	case *ast.AutoLink:
		address := string(node.Label(f.source))
		if webHost(address) == "" { // such as <std::string>
			return literal("<" + address + ">")
		}
		f.sawMarks = true
		return f.link(address, literal(address))
	}
	f.sawMarks = true
	return f.marked(node)
}

func (f *formatter) marked(node ast.Node) formatted {
	switch node := node.(type) {
	case *ast.Heading:
		return f.heading(node)
	case *ast.Blockquote:
		inner := f.children(node)
		return inner.block("blockquote", inner.dir())
	case *ast.ThematicBreak:
		return formatted{html: "<hr>"}
	case *ast.FencedCodeBlock:
		return literal(strings.TrimRight(string(node.Lines().Value(f.source)), "\n")).inside("code", "").block("pre", "")
	case *ast.CodeSpan:
		var code []byte
		for piece := node.FirstChild(); piece != nil; piece = piece.NextSibling() {
			code = append(code, piece.(*ast.Text).Value(f.source)...)
		}
		return literal(strings.ReplaceAll(string(code), "\n", " ")).inside("code", ` dir="auto"`)
	case *ast.Emphasis:
		return f.children(node).inside([]string{"em", "strong"}[node.Level-1], "")
	case *gfm.Strikethrough:
		return f.children(node).inside("del", "")
	case *ast.Link:
		wasInLink := f.inLink
		f.inLink = true
		label := f.children(node)
		f.inLink = wasInLink
		return f.link(strings.TrimSpace(unescaped(node.Destination)), label)
	case *gfm.Table:
		inner := f.children(node)
		return inner.block("table", ` tabindex="0"`+inner.dir()) // so that keys can scroll a wide one
	case *gfm.TableRow:
		inner := f.children(node)
		inner.words = strings.TrimSpace(inner.words)
		return inner.block("tr", "")
	case *gfm.TableCell:
		inner, tag := f.children(node), "td"
		if node.Parent().PreviousSibling() == nil && inner.words != "" {
			tag = "th"
		}
		inner.words += "\t"
		return inner.inside(tag, "")
	}
	return f.children(node) // an image's children are its alternative text
}

func (f *formatter) list(list *ast.List) formatted {
	inner := f.children(list)
	if list.IsOrdered() && list.ChildCount() == 1 { // it may be a sentence, as in "3. Oktober"
		inner.words = fmt.Sprintf("%d%c %s", list.Start, list.Marker, inner.words)
	} else {
		f.sawMarks = true
	}
	if list.IsOrdered() {
		return inner.block("ol", ` start="`+strconv.Itoa(list.Start)+`"`)
	}
	return inner.block("ul", "")
}

// heading starts below the page's own h2 and skips no level, whichever levels were written.
func (f *formatter) heading(heading *ast.Heading) formatted {
	inner := f.children(heading)
	if strings.TrimSpace(inner.words) == "" {
		return formatted{}
	}
	for len(f.headings) > 0 && f.headings[len(f.headings)-1] >= heading.Level {
		f.headings = f.headings[:len(f.headings)-1]
	}
	f.headings = append(f.headings, heading.Level)
	return inner.block("h"+strconv.Itoa(min(2+len(f.headings), 6)), inner.dir())
}
