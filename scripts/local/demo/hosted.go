package demo

import (
	"encoding/json"
	"strconv"
	"time"

	"sharelinks/scripts/internal/samplehost"
)

// MediaURLPrefix starts the URLs by which the sample host names the bucket's objects. It is never fetched.
const MediaURLPrefix = "https://media.sample-host.invalid/"

// Hosted puts the demo's media in the bucket, and returns a host that has its messages and memberships.
// The table gets nothing.
func Hosted(bucket Bucket) (*samplehost.Host, error) {
	song := compose()
	timecodes, err := json.Marshal(song.timecodes)
	if err != nil {
		return nil, err
	}
	sent := time.Date(2026, time.January, 5, 9, 30, 0, 0, time.UTC)
	return &samplehost.Host{
		Members:          Members(),
		Workspace:        Workspace,
		WorkspaceMembers: map[string][]string{Workspace: {Author, Teammate}},
		Messages: map[string]samplehost.Message{
			Message: {
				ID: Message, Author: Author, AuthorName: speaker, Channel: Channel, Workspace: Workspace, CreatedAt: sent, UpdatedAt: sent, Notes: "Only for my eyes.",
				Content: samplehost.Content{
					ID: Audio, URL: MediaURLPrefix + audioKey, Duration: float64(song.duration()), Waveform: song.waveformDigits(),
					Language: "en", Timecodes: timecodes, Summary: summary,
				},
				Attachments: []samplehost.Attachment{{ID: File, Type: "file", URL: MediaURLPrefix + fileKey, Filename: "words.txt", MIMEType: fileType}},
			},
			Carrier: {
				ID: Carrier, Author: Teammate, Channel: OtherChannel, Workspace: Workspace, CreatedAt: sent, UpdatedAt: sent,
				Content: samplehost.Content{Transcript: carrier().Text},
			},
		},
	}, putMedia(bucket, song)
}

func (s song) waveformDigits() (digits string) {
	for _, level := range s.waveform() {
		digits += strconv.FormatInt(int64(level*35), 36)
	}
	return digits
}
