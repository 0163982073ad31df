// Package markdown writes a shared message for agents: few tokens, and times that they can quote.
package markdown

import (
	"cmp"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/passages"
	"sharelinks/shared/internal/preview"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/internal/spoken"
)

// In a transcript of longTranscript bytes, a passage under shortPassage takes in the next, or its time would cost too much.
const longTranscript, shortPassage = 2000, 160

const noEnd passages.Offset = math.MaxInt64

// Links are the addresses of one share.
type Links interface {
	Page() string
	Attachment(content.Attachment) string
}

// Selection is the stretch of a transcript that a reader asks for, and its language.
type Selection struct {
	from, to passages.Offset
	language string
}

// Select reads the parameters from, to and lang, each of which may be empty.
func Select(from, to, language string) (Selection, error) {
	start, startErr := timeIn("from", from, 0)
	end, endErr := timeIn("to", to, noEnd)
	if err := cmp.Or(startErr, endErr); err != nil {
		return Selection{}, err
	}
	if end <= start {
		return Selection{}, base.Invalid("to", "must be later than from")
	}
	return Selection{start, end, strings.TrimSpace(language)}, nil
}

func timeIn(name, text string, fallback passages.Offset) (passages.Offset, error) {
	if text = strings.TrimSpace(text); text == "" {
		return fallback, nil
	}
	offset, ok := passages.ParseOffset(base.TrimPasted(text))
	if !ok {
		return 0, base.Invalid(name, "must be a time in the recording, such as 80, 1:20 or 1m20s")
	}
	return offset, nil
}

func (s Selection) isWhole() bool { return s.from == 0 && s.to == noEnd }

// Of writes the message of a share that was opened. It holds no user's id and no object key.
func Of(reading *shares.Reading, links Links, selection Selection) string {
	original := spoken.Mended(reading.Message.Content)
	shown, translation := spoken.InLanguage(original, selection.language)
	transcript, page := shown.Transcript(), links.Page()
	if translation != "" {
		page += "?lang=" + url.QueryEscape(translation)
	}

	length := passages.LengthOf(shown, transcript.Timecodes, 0)
	blocks := []string{"# " + Line(preview.Title(shown)), facts(shown, original, reading.Message.CreatedAt, length, page)}
	section := func(heading string, body ...string) {
		if len(body) > 0 && body[0] != "" {
			blocks = append(append(blocks, "## "+heading), body...)
		}
	}
	if reading.OmitsForward {
		blocks = append(blocks, "This message carries a forward of another message, which is not included here.")
	}
	if summary := shown.Summary(); passages.Tidy(summary) != passages.Tidy(transcript.Value) {
		section("Summary", paragraphs(summary))
	}
	section("Text", paragraphs(shown.Note()))
	section("Attachments", strings.Join(base.Map(shown.Attachments, func(a content.Attachment) string { return "- " + attachment(a, links) }), "\n"))
	section("Transcript", transcriptOf(transcript, selection, page)...)
	return strings.Join(blocks, "\n\n") + "\n"
}

func facts(shown, original *content.Content, sent base.Time, length passages.Offset, page string) string {
	var list []string
	add := func(name, value string) {
		if value != "" {
			list = append(list, "- "+name+": "+value)
		}
	}
	add("Speaker", Line(preview.Speaker(shown)))
	add("Date", sent.Std().Format("2006-01-02 15:04 MST"))
	if length > 0 {
		add("Length", length.Clock())
	}
	if translations := original.Translations(); len(translations) > 0 {
		add("Language", Line(shown.Language()))
		add("Languages for `lang`", Line(strings.Join(slices.Insert(translations, 0, cmp.Or(original.Language(), "original")), ", ")))
	}
	add("Link", "<"+page+">")
	return strings.Join(list, "\n")
}

// attachment links only to our own route. An address that a user gave is text, like the rest of theirs.
func attachment(a content.Attachment, links Links) string {
	name := Line(preview.Label(a.Filename))
	switch address := Line(preview.Label(a.Link)); {
	case a.IsFile():
		name = cmp.Or(name, Line(preview.Label(string(a.ID))))
		if a.Status != content.Uploaded {
			return name + " (not uploaded)"
		}
		if a.Bytes != nil {
			name += " (" + preview.FileSize(*a.Bytes) + ")"
		}
		return name + ": <" + links.Attachment(a) + ">"
	case a.Location != nil:
		return strings.TrimSpace(fmt.Sprintf("%s: %.5f, %.5f %s", cmp.Or(name, "Location"), a.Location.Latitude, a.Location.Longitude, address))
	case name != "" && address != "":
		return name + ": " + address
	default:
		return cmp.Or(name, address, Line(preview.Label(string(a.ID))))
	}
}

func transcriptOf(transcript content.TextModel, selection Selection, page string) []string {
	timed := passages.SplitAtPauses(passages.Of(transcript))
	if timed == nil {
		text := paragraphs(transcript.Value)
		if text == "" || selection.isWhole() {
			return []string{text}
		}
		return []string{"This transcript has no times, so here is all of it.", text}
	}
	separator := "?"
	if strings.Contains(page, "?") {
		separator = "&"
	}
	blocks := []string{"To link to a moment, add its time to the link: `" + page + separator + "t=1:20`"}
	if !selection.isWhole() {
		end := "the end"
		if selection.to != noEnd {
			end = selection.to.Clock()
		}
		blocks[0] += "\n\nThis is only what is said from " + selection.from.Clock() + " to " + end + "."
	}
	joinsNext := false
	for i, passage := range timed {
		kept, found := passage.Between(selection.from, selection.to)
		switch {
		case !found:
			continue
		case joinsNext && !timed[i-1].PausesBefore(passage):
			blocks[len(blocks)-1] += "\n" + lines(kept.Text)
		default:
			blocks = append(blocks, "["+kept.Start().Clock()+"] "+lines(kept.Text))
		}
		joinsNext = len(transcript.Value) >= longTranscript && len(blocks[len(blocks)-1]) < shortPassage
	}
	return blocks
}
