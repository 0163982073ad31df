package page

import (
	"cmp"
	"fmt"
	"html/template"
	"net/url"

	"sharelinks/shared/settings"
)

// These repeat colours of style.css: its accent and, for each scheme, --card and the background that differs most from it.
var (
	defaultColor        = rgb{0x4f, 0x46, 0xe5}
	lightCard, lightDim = white, rgb{0xf3, 0xf3, 0xf8}
	darkCard, darkDim   = rgb{0x19, 0x19, 0x23}, rgb{0x22, 0x22, 0x2f}
)

// brand is the host, as a page shows it.
type brand settings.Brand

// Label is empty if there is no brand to show.
func (b brand) Label() string { return cmp.Or(b.Name, webHost(b.URL)) }

func (b brand) color() rgb {
	if b.Color == nil {
		return defaultColor
	}
	return rgb(*b.Color)
}

// Icon is for the browser's tab.
func (b brand) Icon() template.URL {
	drawing := fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" rx="4" fill="%s"/>`+
		`<path d="M4.5 7v2M8 4v8M11.5 6v4" stroke="%s" stroke-width="2" stroke-linecap="round"/></svg>`, b.color(), b.color().ink())
	return template.URL("data:image/svg+xml," + url.PathEscape(drawing)) //nolint:gosec // the only variable parts are colours that we format
}

// style replaces the accent of style.css. Buttons get the colour itself, and text a shade of it that can be read.
func (b brand) style() string {
	if b.Color == nil {
		return ""
	}
	scheme := func(card, dim rgb) string {
		shade := b.color().readableOn(card)
		tint, lit := card.toward(shade, 0.14), card.toward(shade, 0.3)
		return fmt.Sprintf(":root { --fill: %s; --on-fill: %s; --accent: %s; --tint: %s; --lit: %s; }",
			b.color(), b.color().ink(), shade.readableOn(dim).readableOn(tint), tint, lit)
	}
	return scheme(lightCard, lightDim) + "\n@media screen and (prefers-color-scheme: dark) { " + scheme(darkCard, darkDim) + " }\n"
}
