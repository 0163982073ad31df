package content_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/internal/content"
)

func TestPiecesOfAWordRunTogetherAndWholeWordsDoNot(t *testing.T) {
	for words, want := range map[string]string{
		" plumb|er":                            "plumber",
		"| Our| plumb|er| was| re|book|ed|.":   "Our plumber was rebooked.",
		"Our| plumb|er| was| late":             "Our plumber was late",
		" Die| Kranken|vers|icher|ung":         "Die Krankenversicherung",
		" 안|녕|하|세요| 반|갑|습|니다":                  "안녕하세요 반갑습니다",
		` He| said| "|go|"| at| 3|.|5|,| |40`:  `He said "go" at 3.5, 40`,
		" The| U|.|S|.| uses| Node|.|JS":       "The U.S. uses Node.JS",
		"▁Our|▁plumb|er|▁|4|2|▁came":           "Our plumber 42 came",
		"▁un|believ|ab|ly":                     "unbelievably",
		"▁All|▁whole|▁words":                   "All whole words",
		"▁明日|の|▁会議":                            "明日の会議",
		" 明日|の|会議| Zoom|です":                    "明日の会議Zoomです",
		" A| well|-known| 3|.5| cases.":        "A well-known 3.5 cases.",
		" Call| me| (| now| )| .":              "Call me (now).",
		"Hi| there.|How| are| you?":            "Hi there. How are you?",
		" Meet|at|ten":                         "Meet at ten",
		"Meet| at|ten":                         "Meet at ten",
		"one| two |three|four":                 "one two three four",
		"we|meet| at|ten|in| the|big|room":     "we meet at ten in the big room",
		"Spaces| |of| |their| |own":            "Spaces of their own",
		" We|met|there|today.| It|rained|hard": "We met there today. It rained hard",
	} {
		var transcript content.TextModel
		for word := range strings.SplitSeq(words, "|") {
			transcript.Timecodes = append(transcript.Timecodes, content.Timecode{Text: word})
		}
		body := content.Content{TextModels: []content.TextModel{transcript}}
		assert.Equal(t, want, body.Transcript().Value, words)
	}
}
