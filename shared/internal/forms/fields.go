package forms

import (
	"reflect"
	"sync"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/lenient"
)

// These structs have the fields of every accepted form. A field that release ab567d8 did not read is Optional, so
// that it cannot cause the refusal of a body which that release accepted. A field of ours that has an alternative
// name is declared again as a pointer or a list, to tell an empty value from a missing one.

type text = lenient.Optional[string]

type wrapped struct {
	Message message                   `json:"message"`
	Creator lenient.Optional[creator] `json:"creator"`
}

type creator struct {
	FullName text `json:"full_name"`
}

type message struct {
	model.MessageRecord
	DeletedAt   jsontext.Value  `json:"deleted_at"` // which the Head reads
	ParentID    *base.MessageID `json:"parent_message_id"`
	Duration    *content.Millis `json:"duration_ms"`
	Text        *string         `json:"text"`
	AudioModels []audioModel    `json:"audio_models"`
	Attachments []attachment    `json:"attachments"`
	AuthorName  text            `json:"creator_name"`

	MongoID      lenient.Optional[base.MessageID] `json:"_id"`
	OtherID      lenient.Optional[base.MessageID] `json:"id"`
	Conversation lenient.Optional[base.ChannelID] `json:"conversation_id"`
	Channel      lenient.Optional[base.ChannelID] `json:"channel_id"`
	Thread       lenient.Optional[base.MessageID] `json:"thread_id"`
	OtherUpdate  lenient.Optional[base.Time]      `json:"updated_at"`
	Creator      lenient.Optional[creator]        `json:"creator"`

	words                                     // v5 and simplified
	TranscriptTxt text                        `json:"transcript_txt"` // a webhook's resource
	AudioURL      text                        `json:"audio_url"`      // simplified
	Audio         lenient.Optional[recording] `json:"audio"`          // v5
	V6            lenient.Optional[v6Content] `json:"content"`
}

type v6Content struct {
	words
	recording
}

type words struct {
	Transcript text                                 `json:"transcript"`
	Timecodes  lenient.Optional[[]content.Timecode] `json:"time_codes"`
	Language   text                                 `json:"language"`
	Summary    text                                 `json:"ai_summary"`
}

type addresses struct {
	URL       text `json:"url"`
	Presigned text `json:"presigned_url"`
}

type recording struct {
	addresses
	ID       lenient.Optional[base.MediaID]   `json:"id"`
	Playlist text                             `json:"streaming_url"`
	Duration lenient.Optional[content.Millis] `json:"duration_ms"`
	Levels   lenient.Optional[[]float64]      `json:"waveform_percentages"`
	Digits   text                             `json:"waveform_percentage"`
}

// media has the alternative id and URL fields that recordings and attachments share.
type media struct {
	addresses
	OtherID lenient.Optional[base.MediaID] `json:"id"`
	// unplaced is set on an entry that is left out for naming no object in the bucket. It is the path of the field at fault.
	unplaced string
	deleted  bool
}

type audioModel struct {
	content.AudioModel
	media
	ID  *base.MediaID      `json:"_id"`
	Key *content.ObjectKey `json:"s3_key"`
}

type attachment struct {
	content.Attachment
	media
	ID       *base.MediaID              `json:"_id"`
	Key      *content.ObjectKey         `json:"s3_key"`
	Link     *string                    `json:"link"`
	Location lenient.Optional[location] `json:"location"`
}

type location struct {
	Latitude  lenient.Optional[float64] `json:"latitude"`
	Longitude lenient.Optional[float64] `json:"longitude"`
}

// The shapes are built on first use, since every function links this package and would pay for them at a cold start.
var (
	bareShape    = sync.OnceValue(func() lenient.Shape { return lenient.ShapeOf(reflect.TypeFor[message]()) })
	wrappedShape = sync.OnceValue(func() lenient.Shape { return lenient.ShapeOf(reflect.TypeFor[wrapped]()) })
)

// Shape returns the fields that are read from a body with this head.
func (h Head) Shape() lenient.Shape {
	if h.Wrapped {
		return wrappedShape()
	}
	return bareShape()
}
