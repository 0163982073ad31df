package page

import (
	"fmt"
	"slices"
	"strings"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/passages"
	"sharelinks/shared/internal/spoken"
)

// The waveform's drawing is waveBars wide, and reaches waveReach above and below its middle.
const (
	waveBars  = 48
	waveReach = 16
)

type player struct {
	// Sources are tried in turn. There are none if the message has only playlists.
	Sources []string
	// Download is empty if all the sources are streams.
	Download string
	// Recording tells this one from those in other languages.
	Recording base.MediaID
	Length    passages.Offset // zero if the host did not say
	Start     passages.Offset
	// Wave is an SVG path.
	Wave string
}

// newPlayer returns nil for a message with no recording.
func newPlayer(message *content.Content, words []content.Timecode, links api.Links, start passages.Offset) *player {
	recordings := message.Recordings()
	if len(recordings) == 0 {
		return nil
	}
	player := &player{Recording: recordings[0].ID, Length: passages.LengthOf(message, words, start), Wave: wavePath(barsOf(recordings))}
	if player.Length == 0 || start < player.Length {
		player.Start = start
	}
	recordings = slices.DeleteFunc(recordings, isPlaylist)
	if len(recordings) > 0 && !recordings[0].IsStream() {
		player.Download = withParameter(links.Audio(recordings[0].ID), "download", "true")
	}
	slices.SortStableFunc(recordings, func(a, b content.AudioModel) int { return seekRank(a) - seekRank(b) })
	for _, audio := range recordings {
		source := links.Audio(audio.ID)
		if player.Start > 0 {
			source += "#t=" + player.Start.Seconds() // for the browser's own controls
		}
		player.Sources = append(player.Sources, source)
	}
	return player
}

// seekRank puts last the formats that have no index. If their bitrate varies, a browser can only guess where a time
// is, and in a long recording it misses by seconds.
func seekRank(audio content.AudioModel) int {
	switch format := audio.Format(); {
	case audio.IsStream():
		return 2
	case format == "mp3", format == "aac":
		return 1
	}
	return 0
}

// isPlaylist reports whether a recording is a playlist. That cannot be played, since the URLs of its segments are not signed.
func isPlaylist(audio content.AudioModel) bool {
	formats := []string{"m3u8", "m3u", "mpd"}
	return slices.Contains(formats, audio.Format()) || slices.Contains(formats, content.AudioModel{Key: audio.Key}.Format())
}

// barsOf turns the first waveform, on any scale, into heights from 0 to 1. It returns nil if there is none.
func barsOf(recordings []content.AudioModel) []float64 {
	for _, audio := range recordings {
		if levels := spoken.Levels(audio.Waveform); len(levels) > 0 && slices.Max(levels) > 0 {
			return averaged(levels)
		}
	}
	return nil
}

func averaged(levels []float64) []float64 {
	bars, loudest := make([]float64, waveBars), slices.Max(levels)
	for bar := range bars {
		from := bar * len(levels) / waveBars
		to := max(from+1, (bar+1)*len(levels)/waveBars)
		for _, level := range levels[from:to] {
			bars[bar] += max(0, level) / loudest / float64(to-from)
		}
	}
	return bars
}

// wavePath returns the bars as an SVG path, or a flat line if there are none.
func wavePath(bars []float64) string {
	if bars == nil {
		return fmt.Sprintf("M.5 0H%d.5", waveBars-1)
	}
	var path strings.Builder
	for i, bar := range bars {
		reach := max(1, int(bar*waveReach))
		fmt.Fprintf(&path, "M%d.5 -%dV%d", i, reach, reach)
	}
	return path.String()
}
