package api

import (
	"slices"
	"strconv"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/settings"
)

// accepted is one entry of an Accept header.
type accepted struct {
	mediaType string
	version   string
	versioned bool
	quality   float64
}

// parseAccept returns the entries whose quality is above zero. It is more forgiving than mime.ParseMediaType,
// which would drop a version over one syntax error, so that the reply had the wrong shape.
func parseAccept(header string) (entries []accepted) {
	for _, text := range splitUnquoted(strings.ToLower(header), ',') {
		parts := splitUnquoted(text, ';')
		entry := accepted{mediaType: strings.TrimSpace(parts[0]), quality: 1}
		for _, parameter := range parts[1:] {
			name, value, _ := strings.Cut(parameter, "=")
			switch value = strings.Trim(value, " \t\"'"); strings.TrimSpace(name) {
			case "version":
				entry.version, entry.versioned = value, true
			case "q":
				if quality, err := strconv.ParseFloat(value, 64); err == nil && quality >= 0 && quality <= 1 {
					entry.quality = quality
				}
			}
		}
		if entry.quality > 0 {
			entries = append(entries, entry)
		}
	}
	return entries
}

func splitUnquoted(text string, separator byte) (parts []string) {
	start, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch {
		case quoted && text[i] == '\\':
			i++
		case text[i] == '"':
			quoted = !quoted
		case text[i] == separator && !quoted:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}

// acceptedShape returns the supported version that the caller prefers, or v2 if the header names none.
func acceptedShape(header string) (shape, error) {
	best, quality, named := v2, 0.0, false
	for _, entry := range parseAccept(header) {
		named = named || entry.versioned
		if wanted := shape("v" + entry.version); (wanted == v2 || wanted == v3 || wanted == v6) && entry.quality > quality {
			best, quality = wanted, entry.quality
		}
	}
	if named && quality == 0 {
		return "", &base.Error{
			Code: base.CodeUnsupportedVersion, Message: "The version in Accept must be 2, 3 or 6, as in application/json;version=3.",
		}
	}
	return best, nil
}

// acceptedURLFormat picks JSON when both types have the same quality, since many libraries send both by default.
func acceptedURLFormat(header string, fallback settings.URLFormat) settings.URLFormat {
	quality := map[string]float64{}
	for _, entry := range parseAccept(header) {
		quality[entry.mediaType] = max(quality[entry.mediaType], entry.quality)
	}
	switch json, text := quality["application/json"], quality["text/plain"]; {
	case text > json:
		return settings.Text
	case json > 0:
		return settings.JSON
	}
	return fallback
}

// asksForAPage recognises a browser that sends no Sec-Fetch-Mode by its Accept header, which lists HTML first.
// Java's HTTP client does so too, and is told apart by its image/gif.
func asksForAPage(header string) bool {
	entries := parseAccept(header)
	program := func(entry accepted) bool {
		return entry.mediaType == "application/json" || entry.mediaType == "text/plain" || entry.mediaType == "image/gif"
	}
	return len(entries) > 0 && entries[0].mediaType == "text/html" && !slices.ContainsFunc(entries, program)
}

// prefersMarkdown goes by quality. Between equals, a type that is named beats a wildcard, and then the first wins.
func prefersMarkdown(header string) bool {
	entries := parseAccept(header)
	index := func(mediaType string) int {
		return slices.IndexFunc(entries, func(entry accepted) bool { return entry.mediaType == mediaType })
	}
	markdown := index("text/markdown")
	if markdown < 0 {
		return false
	}
	quality := entries[markdown].quality
	if html := index("text/html"); html >= 0 {
		return quality > entries[html].quality || quality == entries[html].quality && markdown < html
	}
	for _, wildcard := range []string{"text/*", "*/*"} {
		if html := index(wildcard); html >= 0 {
			return quality >= entries[html].quality
		}
	}
	return true
}

// prefersMinimal reads a Prefer header (RFC 7240), in which only the first return counts.
func prefersMinimal(header string) bool {
	for _, preference := range splitUnquoted(strings.ToLower(header), ',') {
		if name, value, _ := strings.Cut(splitUnquoted(preference, ';')[0], "="); strings.TrimSpace(name) == "return" {
			return strings.Trim(value, " \t\"") == "minimal"
		}
	}
	return false
}
