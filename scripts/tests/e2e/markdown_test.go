package e2e

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"

	"sharelinks/scripts/testbed"
)

// saidEvery is a transcript that has a timecode for each word of the text.
func saidEvery(millis int, text string) fields {
	var timecodes []fields
	for i, word := range strings.Fields(text) {
		timecodes = append(timecodes, fields{"t": word, "s": i * millis, "e": (i+1)*millis - 50})
	}
	return fields{"type": "transcript", "value": text, "timecodes": timecodes}
}

func untimed(text string) fields {
	return fields{"text_models": []fields{{"type": "transcript", "value": text}}}
}

// talk has words that all differ, and the separator after every few.
func talk(words, every int, separator string) string {
	var text strings.Builder
	for i := 1; i <= words; i++ {
		if fmt.Fprintf(&text, "w%d", i); i%every == 0 {
			text.WriteString(separator)
		} else {
			text.WriteString(" ")
		}
	}
	return strings.TrimSpace(text.String())
}

// linkTo stores a voice message of the author's, and makes a link to it.
func (o office) linkTo(message fields, terms ...fields) string {
	o.t.Helper()
	id := fmt.Sprint("talk-", o.serial.Add(1))
	o.PutVoiceMessage(id, "author", fields{"text": ""}, message)
	return o.As("author").Link(id, terms...)
}

func (o office) markdown(link, query string) string {
	o.t.Helper()
	reply := o.Anonymous().Get("/s/" + link + "/message.md" + query).Want(200)
	assert.Equal(o.t, "text/markdown; charset=utf-8", reply.Header.Get("Content-Type"))
	return string(reply.Body)
}

func passagesIn(markdown string) []string { return pageFinds([]byte(markdown), `(?m)^(\[[\d:]+\] .*)`) }

func TestMarkdownHasTheWholeMessage(t *testing.T) {
	o := newOffice(t)
	link := o.linkTo(fields{
		"name": "Launch plan", "creator_name": "Product team", "created_at": "2026-03-04T09:30:00Z", "duration_ms": 185_000, "text": "Listen by Friday.",
		"text_models": []fields{saidEvery(20_000, "We ship in May.\n\nSupport starts in June."), {"type": "summary", "value": "Ships in May."}},
		"attachments": []fields{
			{"_id": "plan", "type": "file", "filename": "plan.pdf", "length_in_bytes": 12_000, "s3_key": o.Upload("application/pdf", []byte("%PDF"))},
			{"_id": "board", "type": "link", "filename": "The board", "link": "https://example.com/board"},
			{"_id": "venue", "type": "location", "location": fields{"latitude": 1.5, "longitude": -2}},
		},
	})
	want := strings.NewReplacer("PAGE", o.URL+"/s/"+link, "SHARE", o.URL+o.Path(link), "'", "`").Replace(`# Launch plan

- Speaker: Product team
- Date: 2026-03-04 09:30 UTC
- Length: 3:05
- Link: <PAGE>

## Summary

Ships in May.

## Text

Listen by Friday.

## Attachments

- plan.pdf (12 KB): <SHARE/attachments/signedurl/plan>
- The board: 'https://example.com/board'
- Location: 1.50000, -2.00000

## Transcript

To link to a moment, add its time to the link: 'PAGE?t=1:20'

[0:00] We ship in May.

[1:20] Support starts in June.
`)
	o.writesNothing(func() {
		assert.Equal(t, want, o.markdown(link, ""))
		assert.Equal(t, want, o.markdown(link, ")."), "as pasted from a sentence")
		for _, path := range []string{"/s/" + link, "/s/" + link + "/", "/s/" + link + "?embed=1"} {
			reply := o.Anonymous().Header("Accept", "text/markdown, text/html, */*").Get(path).Want(200)
			assert.Equal(t, want, string(reply.Body))
			assert.Equal(t, "Accept, Accept-Encoding", reply.Header.Get("Vary"))
			assert.Equal(t, "noindex, nofollow", reply.Header.Get("X-Robots-Tag"))
		}
		o.Anonymous().Head("/s/" + link + "/message.md").Want(200)
	})

	page := o.Anonymous().Header("Accept", "text/html, text/markdown").Get("/s/" + link).Want(200)
	assert.Equal(t, []string{o.URL + "/s/" + link + "/message.md"}, pageFinds(page.Body, `<link rel="alternate" type="text/markdown" href="([^"]*)`))
}

func TestMarkdownOfALongRecordingIsLittleMoreThanItsWords(t *testing.T) {
	o := newOffice(t)
	for name, text := range map[string]string{
		"sentences": talk(3000, 12, ". "), "no punctuation": talk(3000, 1, " "), "short turns": talk(3000, 3, ".\n\n"), "subtitles": talk(3000, 6, "\n- "),
	} {
		transcript := saidEvery(2000, text)
		markdown := o.markdown(o.linkTo(fields{"text_models": []fields{transcript}}), "")
		assert.LessOrEqual(t, float64(len(markdown)), 1.15*float64(len(text)), name)
		assert.Equal(t, pageFinds([]byte(text), `\b(w\d+)\b`), pageFinds([]byte(markdown), `\b(w\d+)\b`), name)
		assert.Greater(t, len(passagesIn(markdown)), 15, name)
	}
}

func TestMarkdownTakesAStretchOfTime(t *testing.T) {
	o := newOffice(t)
	link := o.linkTo(fields{"text_models": []fields{saidEvery(1000, talk(200, 10, ". "))}})
	for query, want := range map[string][]string{
		"?from=80&to=83":            {"[1:20] w81 w82 w83"},
		"?from=1:20.5&to=1m23s":     {"[1:20] w81 w82 w83"},
		"?to=2":                     {"[0:00] w1 w2"},
		"?from=3m18s&to=&lang=none": {"[3:18] w199 w200."},
		"?from=1:00:00":             nil,
	} {
		markdown := o.markdown(link, query)
		assert.Equal(t, want, passagesIn(markdown), query)
		assert.Contains(t, markdown, "This is only what is said from")
	}
	for query, field := range map[string]string{"?from=soon": "from must", "?to=-5": "to must", "?from=5&to=5": "later than from"} {
		assert.Contains(t, string(o.Anonymous().Get("/s/"+link+"/message.md"+query).Want(400).Body), field)
	}
	assert.Contains(t, o.markdown(o.linkTo(untimed("No times here.")), "?from=80"), "so here is all of it.\n\nNo times here.\n")
}

func TestWordsAfterALongSilenceHaveTheirOwnTime(t *testing.T) {
	o := newOffice(t)
	transcript := saidEvery(400, "Back soon. Welcome back. "+talk(600, 12, ". "))
	for _, timecode := range transcript["timecodes"].([]fields)[2:] {
		timecode["s"], timecode["e"] = timecode["s"].(int)+1_200_000, timecode["e"].(int)+1_200_000
	}
	passages := passagesIn(o.markdown(o.linkTo(fields{"text_models": []fields{transcript}}), ""))
	assert.Equal(t, "[0:00] Back soon.", passages[0])
	assert.Regexp(t, `^\[20:00\] Welcome back\. w1 `, passages[1])
}

func TestMarkdownTakesALanguage(t *testing.T) {
	o := newOffice(t)
	link := o.linkTo(fields{"text_models": []fields{
		overlaid(saidEvery(500, "Good morning"), fields{"language_id": "en"}), overlaid(saidEvery(500, "Buenos días"), fields{"language_id": "es"}),
	}})
	original, spanish := o.markdown(link, ""), o.markdown(link, "?lang=ES")
	assert.Contains(t, original, "- Language: en\n- Languages for `lang`: en, es\n")
	assert.Equal(t, []string{"[0:00] Good morning"}, passagesIn(original))
	assert.Contains(t, spanish, "Buenos días")
	assert.NotContains(t, spanish, "Good morning")
	assert.Equal(t, []string{spanish}, o.agent("guest").readAll(fields{"link": link, "lang": "es"}))
	assert.Contains(t, string(o.Anonymous().Get("/s/"+link+"?lang=es").Body), `/message.md?lang=es"`)
}

func TestUsersTextAddsNothingToMarkdown(t *testing.T) {
	o := newOffice(t)
	const text = "a\n# Heading\n\nb\n===\n![c](https://example.org/c.png) [d](https://example.org) <img src=e> <https://example.org> www.example.org\n[f]: /g\n```\n[9:59] h"
	link := o.linkTo(fields{
		"name": text, "creator_name": text, "text": text + "1",
		"text_models": []fields{saidEvery(500, text), {"type": "summary", "value": text + "2"}},
		"attachments": []fields{
			{"_id": "x>[y](z)", "type": "file", "filename": text, "s3_key": o.Upload("text/plain", []byte("x"))},
			{"_id": "link", "type": "link", "filename": text, "link": "https://example.org/a)![b](c"},
		},
	})
	markdown := o.markdown(link, "")
	var page bytes.Buffer
	require.NoError(t, goldmark.New(goldmark.WithExtensions(extension.GFM)).Convert([]byte(markdown), &page))
	assert.Equal(t, []string{"1", "2", "2", "2", "2"}, pageFinds(page.Bytes(), `<h(\d)`))
	assert.Equal(t, []string{o.URL + "/s/" + link, o.URL + o.Path(link, "attachments", "signedurl", "x>[y](z)")}, pageFinds(page.Bytes(), `href="([^"]*)`))
	assert.NotRegexp(t, `<img|<pre|<!--`, page.String())
	assert.NotRegexp(t, `(?m)^\[9:59\]`, markdown)
}

func TestMarkdownRefusesInWords(t *testing.T) {
	o := newOffice(t)
	revoked, expired := o.As("sharer").Link(memo), o.As("sharer").Link(memo, fields{"end_access_at": o.Clock.In(time.Minute)})
	o.As("sharer").Revoke(revoked)
	o.Clock.Advance(time.Minute)
	for link, want := range map[string]struct {
		status int
		words  string
	}{
		revoked:       {403, "(?s)^# This link was revoked\n.*`SHARED_MESSAGE_ACCESS_REVOKED`\n$"},
		expired:       {403, "^# This link has expired\n"},
		expired + "A": {404, "^# This link does not exist\n"},
		o.As("sharer").Link(memo, testbed.Only("user", "guest")): {403, "(?s)^# This link is restricted\n.*Authorization: Bearer"},
	} {
		reply := o.Anonymous().Get("/s/" + link + "/message.md").Want(want.status)
		assert.Equal(t, "text/markdown; charset=utf-8", reply.Header.Get("Content-Type"))
		assert.Regexp(t, want.words, string(reply.Body))
	}
}

func TestMarkdownOfALockedLinkNeedsATicket(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo, fields{"password": memoPassword, "max_views": 1})
	o.writesNothing(func() {
		notice := o.markdown(link, "")
		assert.NotContains(t, notice, "merger")
		assert.Contains(t, notice, "POST `{\"password\": \"…\"}` to <"+o.URL+o.Path(link, "open")+">")
	})
	ticket := o.ticket("", link)
	o.writesNothing(func() {
		markdown := o.markdown(link, "?ticket="+ticket)
		assert.Contains(t, markdown, memoText)
		assert.NotContains(t, markdown, ticket)
		o.Anonymous().Get(pageFinds([]byte(markdown), `numbers.pdf: <(.*)>`)[0]).Want(200)
		assert.Contains(t, string(o.Anonymous().Header("Cookie", "sharelinks_ticket="+ticket).Get("/s/"+link+"/message.md").Body), memoText)
	})
	assert.Contains(t, string(o.Anonymous().Get("/s/"+link+"/message.md").Want(403).Body), "# This link is used up")
}

func TestMarkdownThatOutgrowsAReplySaysSoAtFullSize(t *testing.T) {
	bed := testbed.New(t)
	reply := bed.Anonymous().Get(putLargePage(bed, `"transcript": "`+strings.Repeat("<", 1_600_000)+`"`) + "/message.md").Want(200)
	assert.Contains(t, string(reply.Body[len(reply.Body)-100:]), "\n\nThe rest does not fit")
}
