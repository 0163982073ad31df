package importer

import (
	"errors"
	"regexp"
	"strings"

	"sharelinks/shared/api"
	"sharelinks/shared/lenient"
	"sharelinks/shared/sharing"
)

func messageShape(body []byte) lenient.Shape {
	_, shape := api.DescribeMessage(body)
	return shape
}

func checkMessage(job Import, body []byte) (subject, error) {
	id, shape := api.DescribeMessage(body)
	if id == "" {
		return subject{}, errors.New("message_id or _id is required, or else id")
	}
	reader := api.MessageReader{MediaURLPrefixes: job.MediaURLPrefixes, AnyMediaURL: len(job.MediaURLPrefixes) == 0}
	message, ignored, err := reader.Read(id, body)
	about := subject{
		key: string(id), unread: knownTo(shape, ignored),
		passedOn: []field{textField("status", string(message.Status)), textField("type", string(message.Type))},
	}
	for _, attachment := range message.Attachments {
		if attachment.Status != sharing.Uploaded {
			about.passedOn = append(about.passedOn, textField("attachments.status", string(attachment.Status)))
		}
	}
	if !message.Status.IsDeleted() {
		about.opens = aMessage
	}
	return about, err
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
