// Package spoken reads what recognisers, subtitle tools and level meters write: times that are missing or
// in seconds, WebVTT and SRT, languages by name, and decibels.
package spoken

import (
	"slices"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
)

// Cues repeat a text that a reply already has twice. Past maxTimedBytes a file gives only its words, so
// that reading it does not make its message too large.
const (
	maxTimedBytes = 5_000_000
	bytesPerCue   = 48
)

// Mend puts right the transcripts of a checked message that has just arrived. It returns the lists of
// timecodes that it did not keep.
func Mend(body *content.Content) (dropped [][]content.Timecode) {
	return mend(body, func(text *content.TextModel) {
		// The host wrote these as whole words. Without their marks, Mended cannot take them for pieces.
		text.Timecodes = unmarked(text.Timecodes)
	})
}

// Mended is stored content with the faults put right that an earlier release let in. It changes nothing
// that Mend has seen, and never its argument, which readers share.
func Mended(body content.Content) *content.Content {
	if len(body.AudioModels) > 0 || slices.ContainsFunc(body.TextModels, hasTimecodes) { // or it may have been typed
		mend(&body, func(text *content.TextModel) { text.Value = joined(text.Timecodes) })
	}
	return &body
}

// mend calls reconcile for a transcript that has spaces between what its timecodes give as pieces of a word.
func mend(body *content.Content, reconcile func(*content.TextModel)) (dropped [][]content.Timecode) {
	repeated := body.Text != "" && body.Note() == ""
	lengthOf, room := lengthsOf(body), maxTimedBytes
	body.TextModels = slices.Clone(body.TextModels)
	for i := range body.TextModels {
		text := &body.TextModels[i]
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
	if words, _, ok := readSubtitles(body.Text); ok {
		body.Text = words
	}
	if repeated && body.Note() != "" {
		body.Text = body.Transcript().Value
	}
	return dropped
}

func hasTimecodes(text content.TextModel) bool { return len(text.Timecodes) > 0 }

// lengthsOf gives a recording's own length, or else the message's.
func lengthsOf(body *content.Content) func(base.MediaID) content.Millis {
	whole, own := body.Length(), map[base.MediaID]content.Millis{}
	for _, audio := range body.AudioModels {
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
