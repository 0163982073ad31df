package passages

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"sharelinks/shared/internal/content"
)

// Offset is a place in a recording, or its length, in whole milliseconds.
type Offset int64

// OffsetOf brings any number that a host sent within what a recording can be.
func OffsetOf(millis content.Millis) Offset {
	const longest = content.Millis(1000 * time.Hour / time.Millisecond)
	return Offset(min(max(0, millis), longest))
}

// Clock writes 1:05 or 2:01:05.
func (o Offset) Clock() string {
	seconds := o / 1000
	if seconds < 3600 {
		return fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
}

// Seconds writes 65 or 65.5.
func (o Offset) Seconds() string { return strconv.FormatFloat(float64(o)/1000, 'f', -1, 64) }

// ParseOffset reads 80, 80.5, 1:20 and 1m20s. For anything else it gives the start, and false.
func ParseOffset(text string) (Offset, bool) {
	if length, err := time.ParseDuration(text); err == nil {
		return OffsetOf(content.Millis(length.Milliseconds())), length >= 0
	}
	seconds := 0.0
	for part := range strings.SplitSeq(text, ":") {
		number, err := strconv.ParseFloat(part, 64)
		if err != nil || strings.Trim(part, "0123456789.") != "" {
			return 0, false
		}
		seconds = 60*seconds + number
	}
	return OffsetOf(content.Millis(1000 * seconds)), true
}

// LengthOf is zero if the host's figure seems to be in seconds: it is too short for any recording, or its last word or
// the time that a visitor asks for fits only that reading.
func LengthOf(message *content.Content, words []content.Timecode, asked Offset) Offset {
	length, reached := message.Length(), content.Millis(asked)
	if len(words) > 0 {
		reached = max(reached, words[len(words)-1].Start)
	}
	if length < content.ShortestRecording || length < reached && reached < content.LongestLength(message) {
		return 0
	}
	return OffsetOf(length)
}
