package importer

import (
	"errors"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json"

	"sharelinks/shared/api"
	"sharelinks/shared/lenient"
	"sharelinks/shared/sharing"
)

func messageShape(body []byte) lenient.Shape {
	_, shape := api.DescribeMessage(body)
	return shape
}

func checkMessage(job Import, body []byte) (checkedRow, error) {
	id, shape := api.DescribeMessage(body)
	if id == "" {
		return checkedRow{}, errors.New("message_id or _id is required, or else id")
	}
	reader := api.MessageReader{MediaURLPrefixes: job.MediaURLPrefixes, AnyMediaURL: len(job.MediaURLPrefixes) == 0}
	message, ignored, err := reader.Read(id, body)
	if err != nil {
		return checkedRow{}, err
	}
	return checkedRow{key: string(id), decoded: &message, unread: knownTo(shape, ignored), closes: message.Status.IsDeleted(), version: message.Version}, nil
}

// deletionIn cuts a row that is a deletion down to what closes its message's links.
func deletionIn(body []byte) []byte {
	id, _ := api.DescribeMessage(body)
	message, _, err := api.MessageReader{AnyMediaURL: true}.Read(id, body)
	if err != nil || !message.Status.IsDeleted() {
		return nil
	}
	deletion, _ := json.Marshal(struct { // checked text always encodes
		ID        sharing.MessageID `json:"message_id"`
		Author    sharing.UserID    `json:"creator_id,omitzero"`
		Status    sharing.Status    `json:"status"`
		UpdatedAt sharing.Time      `json:"last_updated_at,omitzero"`
		Version   *sharing.Version  `json:"version,omitzero"`
	}{id, message.Author, message.Status, message.UpdatedAt, message.Version})
	return deletion
}

var listIndex = regexp.MustCompile(`\[\d+\]`)

// knownTo keeps those of a push's ignored_fields that the shape has, such as a URL that names no object.
// The others have been found in the row already.
func knownTo(shape lenient.Shape, ignored []string) (known []string) {
	for _, path := range ignored {
		path = listIndex.ReplaceAllString(path, "")
		inner := shape
		for name := range strings.SplitSeq(path, ".") {
			inner = inner.Fields[name]
		}
		if inner.Type != nil && path != "_id" { // MongoDB gives every row one
			known = append(known, path)
		}
	}
	return known
}
