package forms

import (
	"fmt"
	"slices"

	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/spoken"
)

// checkAndMend checks the message, mends its transcripts, and notes the timecodes that were left out. It
// comes after readMedia, which takes all that is left out by then for recordings.
func (r *reading) checkAndMend(m *message) error {
	typed := len(r.AudioModels) == 0 && !slices.ContainsFunc(r.TextModels, content.IsTranscript)
	paths := r.timecodePaths(m)
	// Mending can add to a message, so one that was too large with it is taken as the first release took it.
	if err := r.Check(); err != nil || typed || r.OwnNamesOnly {
		return err
	}
	for _, timecodes := range spoken.Mend(&r.Content) {
		r.leftOut = append(r.leftOut, paths[&timecodes[0]])
	}
	return nil
}

// timecodePaths knows each list by its first entry, since Check reorders the texts.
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
