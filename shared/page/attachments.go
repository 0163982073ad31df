package page

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/preview"
)

type attachment struct {
	Name    string
	Detail  string // a file's size, or where a link leads
	URL     string // empty if there is nothing safe to open
	IsFile  bool
	IsPlace bool
	// IsPicture shows the file itself.
	IsPicture bool
}

// Beyond these, an image is only offered for download, since each picture is fetched whole by a request of its own.
const (
	maxPictures     = 50
	maxPictureBytes = 20 << 20
)

// pictureFormats are those that every browser draws, as subtypes and as extensions.
var pictureFormats = []string{"png", "apng", "jpeg", "jpg", "gif", "webp", "avif", "bmp"}

func isPicture(file content.Attachment) bool {
	mimeType, _, _ := strings.Cut(strings.ToLower(file.MIMEType), ";")
	format, typed := strings.CutPrefix(strings.TrimSpace(mimeType), "image/")
	if !typed && (format == "" || strings.HasSuffix(format, "/octet-stream")) {
		format = strings.TrimPrefix(path.Ext(strings.ToLower(strings.TrimSpace(cmp.Or(file.Filename, string(file.Key))))), ".")
	}
	return slices.Contains(pictureFormats, format) && (file.Bytes == nil || *file.Bytes <= maxPictureBytes)
}

func attachmentsOf(attached []content.Attachment, links api.Links) []attachment {
	views, pictures := make([]attachment, len(attached)), 0
	for i, a := range attached {
		switch {
		case a.IsFile():
			if views[i] = fileView(a, links); views[i].URL != "" && pictures < maxPictures && isPicture(a) {
				views[i].IsPicture = true
				pictures++
			}
		case a.Location != nil && webHost(a.Link) == "":
			views[i] = placeView(a)
		default:
			views[i] = linkView(a)
		}
	}
	return views
}

func fileView(file content.Attachment, links api.Links) attachment {
	view := attachment{Name: cmp.Or(preview.Label(file.Filename), preview.Label(string(file.ID))), IsFile: true}
	if file.Status != content.Uploaded {
		view.Detail = "Not uploaded"
		return view
	}
	view.URL = withParameter(links.Attachment(file), "download", "true")
	if file.Bytes != nil {
		view.Detail = preview.FileSize(*file.Bytes)
	}
	return view
}

func placeView(a content.Attachment) attachment {
	latitude, longitude := a.Location.Latitude, a.Location.Longitude
	return attachment{
		Name: cmp.Or(preview.Label(a.Filename), "Location"), Detail: fmt.Sprintf("%.5f, %.5f", latitude, longitude), IsPlace: true,
		URL: fmt.Sprintf("https://www.openstreetmap.org/?mlat=%.5f&mlon=%.5f#map=16/%.5[1]f/%.5[2]f", latitude, longitude),
	}
}

func linkView(a content.Attachment) attachment {
	address, name := strings.TrimSpace(a.Link), preview.Label(a.Filename)
	view := attachment{Name: cmp.Or(name, preview.Label(address), preview.Label(string(a.ID)))}
	switch host := webHost(address); {
	case host != "":
		view.URL, view.Detail = address, preview.Label(host)
	case name != "":
		view.Detail = preview.Label(address)
	}
	return view
}

// plainText repeats nothing, so that it is no longer than the attachment's JSON.
func (a attachment) plainText() string {
	target := cmp.Or(a.URL, a.Detail)
	if target == "" || preview.Label(target) == a.Name {
		return a.Name
	}
	return a.Name + ": " + target
}
