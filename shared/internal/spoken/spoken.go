// Package spoken reads what recognisers, subtitle tools and level meters write: times that are missing or
// in seconds, WebVTT and SRT, languages by name, and decibels.
package spoken

import (
	"slices"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
)

// A reply already holds a transcript twice, and cues add a third copy. Past maxTimedBytes a subtitle file's cues
// are dropped and only its words kept, so that converting it cannot make the message too large.
const (
	maxTimedBytes = 5_000_000
	bytesPerCue   = 48
)

// Mend repairs, in place, the transcripts of a validated message that has just arrived. It returns the lists of
// timecodes that it dropped.
func Mend(message *content.Content) (dropped [][]content.Timecode) {
	return mend(message, func(text *content.TextModel) {
		// The host's text has these as whole words. Remove their marks, or Mended would later join them as pieces.
		text.Timecodes = unmarked(text.Timecodes)
	})
}

// Mended returns a repaired copy of stored content, which an earlier release may have stored without Mend. Content
// that Mend has repaired comes back the same. The argument, which readers share, is not changed.
func Mended(message content.Content) *content.Content {
	if len(message.AudioModels) > 0 || slices.ContainsFunc(message.TextModels, hasTimecodes) { // otherwise it may be typed text, which is left alone
		mend(&message, func(text *content.TextModel) { text.Value = joined(text.Timecodes) })
	}
	return &message
}

// mend calls reconcile for a transcript that has spaces between what its timecodes give as pieces of a word.
func mend(message *content.Content, reconcile func(*content.TextModel)) (dropped [][]content.Timecode) {
	repeated := message.Text != "" && message.Note() == ""
	lengthOf, room := lengthsOf(message), maxTimedBytes
	message.TextModels = slices.Clone(message.TextModels)
	for i := range message.TextModels {
		text := &message.TextModels[i]
		if !content.IsTranscript(*text) {
			continue
		}
		sent := text.Timecodes
		if splitsPieces(*text) {
			reconcile(text)
		}
		if lacksTimes(sent) || inSeconds(sent, lengthOf(text.AudioID)) {
			if strings.TrimSpace(text.Value) == "" {
				text.Value = joined(sent)
			}
			text.Timecodes, dropped = nil, append(dropped, sent)
		}
		if words, cues, ok := readSubtitles(text.Value); ok {
			text.Value = words
			if room -= 3*len(words) + bytesPerCue*len(cues); room >= 0 && !hasTimecodes(*text) {
				text.Timecodes = cues
			}
		}
		text.Timecodes = placed(text.Timecodes)
	}
	if words, _, ok := readSubtitles(message.Text); ok {
		message.Text = words
	}
	if repeated && message.Note() != "" {
		message.Text = message.Transcript().Value
	}
	return dropped
}

func hasTimecodes(text content.TextModel) bool { return len(text.Timecodes) > 0 }

// lengthsOf gives a recording's own length, or else the message's.
func lengthsOf(message *content.Content) func(base.MediaID) content.Millis {
	whole, own := message.Length(), map[base.MediaID]content.Millis{}
	for _, audio := range message.AudioModels {
		if audio.Duration != nil {
			own[audio.ID] = *audio.Duration
		}
	}
	return func(id base.MediaID) content.Millis {
		if own[id] > 0 {
			return own[id]
		}
		return whole
	}
}
