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
	"sharelinks/shared/internal/preview"
)

// getCard gives every refusal the same plain picture.
func getCard(ctx context.Context, r *api.Request) (api.Reply, error) {
	var bars []float64
	reading, err := sharesOf(r).Preview(ctx, r.ShareID())
	switch {
	case err == nil:
		bars = barsOf(reading.Message.Recordings())
	case base.ErrorOf(err).IsFault():
		return api.Reply{}, err
	}
	var picture bytes.Buffer
	err = png.Encode(&picture, drawCard(bars, brand(r.Settings.Brand).color()))
	return api.Reply{
		Status: http.StatusOK, Headers: map[string]string{"Content-Type": "image/png", "X-Robots-Tag": "noindex"},
		Body: base64.StdEncoding.EncodeToString(picture.Bytes()), Base64: true,
	}, err
}

// drawCard draws the waveform as rounded bars. With no bars it draws the tab's icon.
func drawCard(bars []float64, background rgb) image.Image {
	const shades, tallest = 16, 0.6 * preview.CardHeight
	pitch := 21.0
	if bars == nil {
		bars, pitch = []float64{0.12, 0.5, 0.25}, 84
	}
	palette := make(color.Palette, shades)
	for i := range palette {
		shade := background.toward(background.ink(), float64(i)/(shades-1))
		palette[i] = color.RGBA{shade[0], shade[1], shade[2], 255}
	}
	picture := image.NewPaletted(image.Rect(0, 0, preview.CardWidth, preview.CardHeight), palette)
	radius := 0.28 * pitch
	for i, bar := range bars {
		centre, reach := preview.CardWidth/2+(float64(i)-float64(len(bars)-1)/2)*pitch, bar*tallest/2
		for y := range preview.CardHeight {
			beyond := max(0, math.Abs(float64(y)+0.5-preview.CardHeight/2)-reach)
			for x := int(centre - radius); beyond <= radius && float64(x) <= centre+radius; x++ {
				covered := radius + 0.5 - math.Hypot(float64(x)+0.5-centre, beyond)
				picture.SetColorIndex(x, y, uint8(min(max(0, covered), 1)*(shades-1)))
			}
		}
	}
	return picture
}
