package page

import (
	"bytes"
	"context"
	"encoding/base64"
	"image"
	"image/color"
	"image/png"
	"math"
	"net/http"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/preview"
)

// getCard gives every refusal the same plain picture.
func getCard(ctx context.Context, r *api.Request) (api.Reply, error) {
	drawing := chainLink
	reading, err := sharesOf(r).Preview(ctx, r.ShareID())
	switch {
	case err == nil:
		drawing = drawingOf(reading.Message.Recordings())
	case base.ErrorOf(err).IsFault():
		return api.Reply{}, err
	}
	var picture bytes.Buffer
	err = png.Encode(&picture, drawCard(drawing, brand(r.Settings.Brand).color()))
	return api.Reply{
		Status: http.StatusOK, Headers: map[string]string{"Content-Type": "image/png", "X-Robots-Tag": "noindex"},
		Body: base64.StdEncoding.EncodeToString(picture.Bytes()), Base64: true,
	}, err
}

// stroke is a level or upright line with round ends. Its middle is in pixels from the middle of the picture.
type stroke struct {
	x, y, halfWidth, halfHeight, radius float64
	erases                              bool
}

var (
	linesOfText = []stroke{
		{y: -105, halfWidth: 190, radius: 18}, {y: -35, halfWidth: 190, radius: 18}, {y: 35, halfWidth: 190, radius: 18},
		{x: -80, y: 105, halfWidth: 110, radius: 18},
	}
	// chainLink is a ring, parted in the middle and joined by a bar.
	chainLink = []stroke{
		{halfWidth: 110, radius: 100}, {halfWidth: 110, radius: 64, erases: true}, {halfWidth: 26, halfHeight: 110, radius: 1, erases: true},
		{halfWidth: 80, radius: 18},
	}
)

// drawingOf draws a message's waveform as bars. A recording with no waveform gets the tab's icon.
func drawingOf(recordings []content.AudioModel) (drawing []stroke) {
	if len(recordings) == 0 {
		return linesOfText
	}
	const tallest = 0.6 * preview.CardHeight
	bars, pitch := barsOf(recordings), 21.0
	if bars == nil {
		bars, pitch = []float64{0.12, 0.5, 0.25}, 84
	}
	for i, bar := range bars {
		drawing = append(drawing, stroke{x: (float64(i) - float64(len(bars)-1)/2) * pitch, halfHeight: bar * tallest / 2, radius: 0.28 * pitch})
	}
	return drawing
}

func drawCard(drawing []stroke, background rgb) image.Image {
	const shades = 16
	palette := make(color.Palette, shades)
	for i := range palette {
		shade := background.toward(background.ink(), float64(i)/(shades-1))
		palette[i] = color.RGBA{shade[0], shade[1], shade[2], 255}
	}
	picture := image.NewPaletted(image.Rect(0, 0, preview.CardWidth, preview.CardHeight), palette)
	for _, s := range drawing {
		middleX, middleY := preview.CardWidth/2+s.x, preview.CardHeight/2+s.y
		for y := int(middleY - s.halfHeight - s.radius); float64(y) <= middleY+s.halfHeight+s.radius; y++ {
			for x := int(middleX - s.halfWidth - s.radius); float64(x) <= middleX+s.halfWidth+s.radius; x++ {
				distance := math.Hypot(max(0, math.Abs(float64(x)+0.5-middleX)-s.halfWidth), max(0, math.Abs(float64(y)+0.5-middleY)-s.halfHeight))
				covered, under := uint8(min(max(0, s.radius+0.5-distance), 1)*(shades-1)), picture.ColorIndexAt(x, y)
				if s.erases {
					picture.SetColorIndex(x, y, min(under, shades-1-covered))
				} else {
					picture.SetColorIndex(x, y, max(under, covered))
				}
			}
		}
	}
	return picture
}
