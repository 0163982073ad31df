package api

import (
	"bytes"

	"github.com/go-json-experiment/json"

	"sharelinks/shared/internal/shares"
)

// maxSummariesBytes stays under Lambda's limit of 6 MB, which applies to the body once it is escaped as a JSON string.
const maxSummariesBytes = 5_000_000

// sizeInReply is how many bytes of Lambda's limit a value takes.
func sizeInReply(value any) (int, error) {
	var size escapedSize
	err := json.MarshalWrite(&size, value)
	return int(size), err
}

// escapedSize measures JSON without keeping it. The encoder writes whole tokens, so no character is split.
type escapedSize int

func (s *escapedSize) Write(encoded []byte) (int, error) {
	count := func(text string) int { return bytes.Count(encoded, []byte(text)) }
	*s += escapedSize(len(encoded) + count(`"`) + count(`\`) + 3*(count("\u2028")+count("\u2029")))
	return len(encoded), nil
}

// cutToFit shortens the summaries in place to fit maxSummariesBytes, and sets HasMore on each that lost shares.
func cutToFit(summaries []summaryBody) error {
	room := maxSummariesBytes
	for _, summary := range summaries {
		size, err := sizeInReply(shares.Summary{MessageID: summary.MessageID, HasMore: true})
		if err != nil {
			return err
		}
		room -= size + 1
	}
	for i := range summaries {
		summary := &summaries[i]
		for n, share := range summary.Shares {
			size, err := sizeInReply(share)
			if err != nil {
				return err
			}
			if room -= size + 1; room < 0 {
				summary.Shares, summary.HasMore = summary.Shares[:n], true
				break
			}
		}
	}
	return nil
}
