package page

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/internal/content"
)

func TestCuesCountAsAScriptDoes(t *testing.T) {
	transcript := content.TextModel{Value: "😀 one 𝒳\r\n\r\n“two”", Timecodes: []content.Timecode{
		{Text: "one", Start: 500, End: 900}, {Text: "𝒳", Start: 1000, End: 1900}, {Text: "two", Start: 2000, End: 2100},
	}}
	assert.Equal(t, []passage{
		{Text: "😀 one 𝒳", Start: 500, Cues: "3 3 0 400 7 2 500 900"}, {Text: "“two”", Start: 2000, Cues: "1 3 0 100"},
	}, timed(transcript))
}

func TestATranscriptWhoseTimecodesAreOfAnotherTextIsKept(t *testing.T) {
	transcript := content.TextModel{Value: "one two", Timecodes: []content.Timecode{{Text: "uno"}}}
	assert.Equal(t, []passage{{Text: "one two"}}, timed(transcript))
}
