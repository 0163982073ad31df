package page

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"sharelinks/shared/api"
	"sharelinks/shared/sharing"
)

// In characters.
const (
	cardTitleLength       = 100
	cardDescriptionLength = 200
	longTitleLength       = 70
)

// messageView is all that message.html is shown. It holds no object key and no user's id.
type messageView struct {
	Card       card
	Title      string
	Sent, Ends moment
	Language   string
	Player     *player
	// Note is the message's own text, where that is not its transcript.
	Note        string
	Transcript  []passage
	Attachments []attachment
	// Audience tells the reader who else can open the link.
	Audience string
}

func newMessageView(reading *sharing.Reading, links api.Links) *messageView {
	share, message := reading.Share, reading.Message
	transcript := message.Transcript()
	view := &messageView{
		Card:        privateCard,
		Title:       "Message",
		Sent:        moment(message.CreatedAt),
		Ends:        moment(share.EndsAt),
		Language:    languageTag(message.Language()),
		Note:        message.Note(),
		Player:      newPlayer(reading, links),
		Attachments: attachmentsOf(message.Attachments, links),
	}
	if view.Player != nil {
		view.Title, view.Transcript = "Voice message", timed(transcript)
	} else {
		view.Transcript = untimed(transcript.Value)
	}
	view.Title = cmp.Or(strings.TrimSpace(message.Name), view.Title)

	const keepToYourself = " This address lets you in for up to 12 hours, so keep it to yourself."
	switch {
	case share.Access != sharing.Public:
		view.Audience = "Shared with certain people." + keepToYourself
	case share.HasPassword || share.MaxViews > 0:
		view.Audience = "This link is locked." + keepToYourself
	default:
		view.Audience = "Anyone with this link can open it."
		view.Card = card{
			Title:       excerpt(view.Title, cardTitleLength),
			Description: cmp.Or(excerpt(cmp.Or(view.Note, transcript.Value), cardDescriptionLength), privateCard.Description),
			URL:         links.Page(),
		}
	}
	return view
}

// Timed reports whether the transcript can follow the audio.
func (v *messageView) Timed() bool { return len(v.Transcript) > 0 && v.Transcript[0].Cues != "" }

// LongTitle asks for smaller type.
func (v *messageView) LongTitle() bool { return utf8.RuneCountInString(v.Title) > longTitleLength }

// plainText is the whole message, for when no page with it would fit in a reply.
func (v *messageView) plainText() string {
	parts := []string{"This message is too large for a web page, so here it is as plain text.", v.Title, v.Sent.Date()}
	if v.Ends != 0 {
		parts = append(parts, "Link ends "+v.Ends.DateAndTime())
	}
	if v.Player != nil {
		parts = append(parts, "Recording: "+v.Player.URL)
	}
	for _, attachment := range v.Attachments {
		parts = append(parts, attachment.plainText())
	}
	if v.Note != "" {
		parts = append(parts, v.Note)
	}
	for _, passage := range v.Transcript {
		parts = append(parts, passage.Text)
	}
	return strings.Join(parts, "\n\n") + "\n"
}
