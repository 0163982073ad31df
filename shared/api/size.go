package api

import (
	"bytes"

	"github.com/go-json-experiment/json"

	"sharelinks/shared/internal/shares"
)

// Lambda passes on no reply over 6 MB, measured after the body has been made a JSON string.
const maxSummariesBytes = 5_000_000

// sizeInReply is how many of Lambda's bytes a value takes.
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

// cutToFit drops the shares that come after the limit is reached, and says so on their entries.
func cutToFit(summaries []shares.Summary) error {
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
