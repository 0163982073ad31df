package forms

import (
	"fmt"
	"slices"

	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/spoken"
)

// checkAndMend validates the message, repairs its transcripts, and notes the timecodes that were dropped. It must
// run after readMedia, which assumes that leftOut holds only recordings.
func (r *reading) checkAndMend(m *message) error {
	typed := len(r.AudioModels) == 0 && !slices.ContainsFunc(r.TextModels, content.IsTranscript)
	paths := r.timecodePaths(m)
	// Repairs can enlarge a message. OwnNamesOnly is the retry for one that was too large, so it skips them, as
	// release ab567d8 did.
	if err := r.Check(); err != nil || typed || r.OwnNamesOnly {
		return err
	}
	for _, timecodes := range spoken.Mend(&r.Content) {
		r.leftOut = append(r.leftOut, paths[&timecodes[0]])
	}
	return nil
}

// timecodePaths maps each list of timecodes to its path in the body. The key is the address of its first entry,
// since Check reorders the texts.
func (r *reading) timecodePaths(m *message) map[*content.Timecode]string {
	paths, prefix := map[*content.Timecode]string{}, ""
	if r.head.Wrapped {
		prefix = "message."
	}
	for i, text := range m.TextModels {
		if len(text.Timecodes) > 0 {
			paths[&text.Timecodes[0]] = fmt.Sprintf("%stext_models[%d].timecodes", prefix, i)
		}
	}
	for _, form := range []words{m.words, m.V6.Value.words} {
		if list := form.Timecodes; len(list.Value) > 0 {
			paths[&list.Value[0]] = list.Path
		}
	}
	return paths
}
