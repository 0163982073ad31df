// Package demo is what a new local stack holds: three users, two channels, a voice message with a
// file, and a public link to it. The ids are fixed so that docs and event files can name them.
package demo

import (
	"cmp"
	"context"

	"sharelinks/shared/sharing"
)

// The demo's ids.
const (
	Author   = "author"   // wrote Message; in Channel
	Teammate = "teammate" // wrote Carrier; in both channels
	Outsider = "outsider" // in OtherChannel only, so cannot read Message

	Workspace    = "demo-workspace"
	Channel      = "demo-team"
	OtherChannel = "demo-guests"

	Message = "demo-message" // in Channel
	Carrier = "demo-carrier" // in OtherChannel, for Teammate to forward Message into
	Audio   = "demo-audio"
	File    = "demo-file"

	Link = "demo-public-link" // to Message, by Author
)

const (
	speaker = "Demo Author"
	summary = "A short tune on how a link is shared, and how it is taken back."

	audioKey = "demo/tune.wav"
	fileKey  = "demo/words.txt"
	fileType = "text/plain; charset=utf-8"
)

// Members gives the users of each channel.
func Members() map[string][]string {
	return map[string][]string{Channel: {Author, Teammate}, OtherChannel: {Teammate, Outsider}}
}

// Bucket is where the demo's media go.
type Bucket interface {
	Put(key, contentType string, content []byte) error
}

// Load stores the demo.
func Load(ctx context.Context, service *sharing.Service, bucket Bucket) error {
	song := compose()
	if err := putMedia(bucket, song); err != nil {
		return err
	}
	for _, message := range []sharing.MessageRecord{voiceMessage(song), carrier()} {
		if _, err := service.PutMessage(ctx, message); err != nil {
			return err
		}
	}
	if err := service.ChangeMemberships(ctx, memberships()); err != nil {
		return err
	}
	return importLink(ctx, service, Link)
}

func importLink(ctx context.Context, service *sharing.Service, id sharing.ShareID) error {
	return service.ImportShares(ctx, sharing.ShareBatch{Shares: []sharing.ImportedShare{{
		ID: id, CreatedBy: Author,
		Terms: sharing.Terms{SharedMessageID: Message, Type: sharing.Link, Access: sharing.Public},
	}}})
}

func file() []byte { return []byte(lyrics() + "\n") }

func putMedia(bucket Bucket, song song) error {
	return cmp.Or(bucket.Put(audioKey, "audio/wav", song.wav()), bucket.Put(fileKey, fileType, file()))
}

func voiceMessage(song song) sharing.MessageRecord {
	return sharing.MessageRecord{
		ID: Message, Author: Author, Channels: []sharing.ChannelID{Channel},
		Content: sharing.Content{
			Name: "A tune about links", AuthorName: speaker, Duration: song.duration(), Workspaces: []sharing.WorkspaceID{Workspace},
			TextModels: []sharing.TextModel{
				{AudioID: Audio, Language: "en", Timecodes: song.timecodes},
				{Type: sharing.SummaryText, Language: "en", Value: summary},
			},
			AudioModels: []sharing.AudioModel{{
				ID: Audio, Key: audioKey, Extension: "wav", Language: "en", Streaming: new(false), Original: new(true),
				Duration: new(song.duration()), Waveform: song.waveform(),
			}},
			Attachments: []sharing.Attachment{{
				ID: File, Type: sharing.FileAttachment, Key: fileKey, CreatedBy: Author,
				Filename: "words.txt", MIMEType: fileType, Bytes: new(int64(len(file()))),
			}},
		},
	}
}

func carrier() sharing.MessageRecord {
	return sharing.MessageRecord{
		ID: Carrier, Author: Teammate, Channels: []sharing.ChannelID{OtherChannel},
		Content: sharing.Content{Text: "Have a listen to this.", Workspaces: []sharing.WorkspaceID{Workspace}},
	}
}

func memberships() (batch sharing.MembershipBatch) {
	join := func(kind sharing.PlaceType, id string, users ...string) {
		for _, user := range users {
			batch.Changes = append(batch.Changes, sharing.MembershipChange{
				User: sharing.UserID(user), Place: sharing.Place{Type: kind, ID: sharing.PlaceID(id)}, Member: new(true),
			})
		}
	}
	join(sharing.WorkspacePlace, Workspace, Author, Teammate)
	join(sharing.ChannelPlace, Channel, Members()[Channel]...)
	join(sharing.ChannelPlace, OtherChannel, Members()[OtherChannel]...)
	return batch
}
