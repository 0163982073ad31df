package page

import (
	"slices"
	"strings"
	"unicode/utf8"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/passages"
	"sharelinks/shared/internal/preview"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/internal/spoken"
)

const longTitleLength = 70 // characters

// messageView is all that message.html is shown. It holds no object key and no user's id.
type messageView struct {
	frame
	Title, Speaker string
	// URL is the page at its time and in its language, with no ticket.
	URL        string
	Sent, Ends moment
	Language   string
	Languages  []language
	Player     *player
	// SoundIsOriginal says that the text is a translation, and the recording is not.
	SoundIsOriginal bool
	Summary         *summary
	// Note is the message's own text, where that is not its transcript.
	Note        string
	Transcript  []passage
	Attachments []attachment
	// Omission says what the share leaves out of the message, if anything.
	Omission string
	// Audience tells the reader who else can open the link.
	Audience string
	Visit    visit
	// TicketInAddress shows a warning that the URL holds a ticket, until the script sees that the cookie works.
	TicketInAddress bool
	// Bucket is the origin that the browser connects to before Play, if it is known.
	Bucket string

	words string
}

func newMessageView(r *api.Request, at address, reading *shares.Reading) *messageView {
	share, links := reading.Share, r.LinksTo(reading)
	original := spoken.Mended(reading.Message.Content)
	shown, translation, languages := inChosenLanguage(r, at, original)
	at.language = translation
	transcript := shown.Transcript()
	view := &messageView{
		frame: newFrame(r, at), Title: preview.Title(shown), Speaker: preview.Speaker(shown),
		URL:  at.bare().url(r),
		Sent: moment(reading.Message.CreatedAt), Ends: moment(share.EndsAt),
		Language: languageTag(shown.Language()), Languages: languages,
		Player: newPlayer(shown, transcript.Timecodes, links, at.start), Note: shown.Note(), words: transcript.Value,
		Attachments:     attachmentsOf(shown.Attachments, links),
		TicketInAddress: reading.Ticketed && at.ticket != "",
		Bucket:          bucketOrigin(r.Settings),
	}
	view.Markdown = r.PageURL(at.id) + markdownFile + address{place: place{language: translation}}.query()
	view.hasPictures = slices.ContainsFunc(view.Attachments, func(a attachment) bool { return a.IsPicture })
	view.SoundIsOriginal = translation != "" && !content.HasOwnRecording(shown, original)
	if reading.OmitsForward {
		view.Omission = "This message carries a forward of another message, which is not included here. To see that one, ask for a link to it."
	}
	summary := newSummary(passages.Tidy(shown.Summary()))
	if summary.Words != "" && summary.source != passages.Tidy(transcript.Value) {
		view.Summary = summary
	}
	if view.Visit = newVisit(r, reading, links, view.Playable()); view.Playable() {
		view.Transcript = timed(transcript)
		linkPassages(view.Transcript, at, view.Player.Start)
	} else {
		view.Transcript = untimed(transcript.Value)
	}

	switch {
	case share.Access != model.Public:
		view.Audience = "Shared with certain people."
	case share.HasPassword || share.MaxViews > 0:
		view.Audience = "This link is locked."
	default:
		view.Audience = "Anyone with this link can open it."
		view.Card = publicCard(r, at, preview.ShortTitle(shown), preview.Description(summary.opening(), view.Note, transcript.Value))
	}
	return view
}

// Playable reports whether there is a recording that a browser might play.
func (v *messageView) Playable() bool { return v.Player != nil && len(v.Player.Sources) > 0 }

// Timed reports whether the transcript can follow the audio.
func (v *messageView) Timed() bool { return len(v.Transcript) > 0 && v.Transcript[0].Cues != "" }

// ShortTitle is for a lock screen, which shows it whatever the card may.
func (v *messageView) ShortTitle() string { return preview.Description(v.Title) }

// LongTitle asks for smaller type.
func (v *messageView) LongTitle() bool { return utf8.RuneCountInString(v.Title) > longTitleLength }

// plainText is the whole message, for when no page with it would fit in a reply.
func (v *messageView) plainText() string {
	parts := []string{"This message is too large for a web page, so here it is as plain text.", v.Title, v.Sent.Date()}
	if v.Ends != 0 {
		parts = append(parts, "Link ends "+v.Ends.DateAndTime())
	}
	if v.Visit.Named {
		parts = append(parts, "The sender can see that you opened this.")
	}
	if v.Speaker != "" {
		parts = append(parts, "From "+v.Speaker)
	}
	if v.Omission != "" {
		parts = append(parts, v.Omission)
	}
	if v.Playable() {
		parts = append(parts, "Recording: "+v.Player.Sources[0])
	}
	if v.Summary != nil {
		parts = append(parts, "Summary: "+v.Summary.Words)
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
