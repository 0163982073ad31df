package media

import (
	"fmt"
	"mime"
	"strings"
	"unicode"

	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/preview"
)

// audioTypes is our own because Lambda has no system table. Some players refuse untyped audio.
var audioTypes = []struct{ extension, mimeType string }{
	{".mp3", "audio/mpeg"},
	{".m4a", "audio/mp4"},
	{".aac", "audio/aac"},
	{".wav", "audio/wav"},
	{".ogg", "audio/ogg"},
	{".opus", "audio/ogg"},
	{".flac", "audio/flac"},
	{".webm", "audio/webm"},
	{".m3u8", "application/vnd.apple.mpegurl"},
}

// extensionOf returns the extension for an audio type, or "". An upload's key ends in it, so that a download can infer the type.
func extensionOf(mimeType string) string {
	bare, _, _ := mime.ParseMediaType(mimeType)
	for _, audio := range audioTypes {
		if audio.mimeType == bare {
			return audio.extension
		}
	}
	return ""
}

// contentTypeOf returns nil to leave the type that the object was stored with.
func contentTypeOf(download model.Download) *string {
	if bare, parameters, err := mime.ParseMediaType(download.MIMEType); err == nil && strings.Contains(bare, "/") {
		return new(mime.FormatMediaType(bare, parameters))
	}
	extension := content.AudioModel{Key: download.Key, Extension: download.Extension}.Format()
	for _, audio := range audioTypes {
		if audio.extension[1:] == extension {
			return &audio.mimeType
		}
	}
	return nil
}

// dispositionOf builds a Content-Disposition as RFC 6266 advises: an ASCII file name for old clients, followed by
// the exact name if that differs.
func dispositionOf(download model.Download, contentType *string) *string {
	if download.Filename == "" {
		if contentType == nil { // the stored type applies, and may be HTML
			return new("attachment") // stops a browser from rendering it, while players still play it
		}
		return nil
	}
	name := savedName(download.Filename)
	if name == "" {
		return new("attachment") // the browser takes a name from the key
	}
	plain := strings.Map(func(r rune) rune {
		// In this form, browsers decode percent signs, and take = and ? for parts of an encoded word (RFC 2047).
		if r < ' ' || r > '~' || strings.ContainsRune(`"\%;=?`, r) {
			return '_'
		}
		return r
	}, name)
	disposition := `attachment; filename="` + plain + `"`
	if plain != name {
		disposition += "; filename*=UTF-8''" + percentEncoded(name)
	}
	return &disposition
}

// savedName is the name that the page shows, less what is blank at its ends and any last dots. A browser would turn
// those into underscores, which spoils the extension.
func savedName(name string) string {
	isPadding := func(r rune) bool { return r == '.' || unicode.In(r, unicode.White_Space, unicode.Cc, unicode.Cf) }
	name = strings.TrimRightFunc(preview.Label(name), isPadding)
	padding := name[:len(name)-len(strings.TrimLeftFunc(name, isPadding))]
	return name[len(strings.TrimRight(padding, ".")):] // the dot of .env stays
}

func percentEncoded(text string) string {
	var encoded strings.Builder
	for _, b := range []byte(text) {
		if r := rune(b); r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-._~", r)) {
			encoded.WriteByte(b)
		} else {
			fmt.Fprintf(&encoded, "%%%02X", b)
		}
	}
	return encoded.String()
}
