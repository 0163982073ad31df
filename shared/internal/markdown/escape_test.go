package markdown

import (
	"bytes"
	"flag"
	"html"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"pgregory.net/rapid"
)

// TestMain fixes the properties' seed, which -rapid.seed can still change.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

var (
	renderer = goldmark.New(goldmark.WithExtensions(extension.GFM, extension.Footnote, extension.DefinitionList))
	// Code spans are how addresses are kept as text.
	harmlessTags = regexp.MustCompile(`</?(p|code)>`)
	marked       = rapid.Custom(func(t *rapid.T) string {
		return strings.Join(rapid.SliceOfN(rapid.SampledFrom([]string{
			" ", " ", "\n", "\n", "\n\n", "\r", "\r\n", "\t", "    ", "\u2028", "a", "é", "語", "1", "1.", "2) ", "#", "# ", "-", "- ", "---", "===", "+ ", "> ",
			"*", "**", "_", "a_b", "__", "~", "~~", "~~~", "`", "```", "\\", "[", "]", "(", ")", "![", "](", "[a]: ", "[^1]", "[x] ", "|", ":", "| a |\n|---|",
			"<", ">", "<b>", "<!--", "&", ";", "&amp;", "&#35;", "https://", "ftp://", "www.", "WWW.", "example.com", "https://example.com/", "/a_b_", "@", "a@b.co", "mailto:", ".", "!",
		}), 0, 30).Draw(t, "pieces"), "")
	})
)

func rendered(t require.TestingT, markdown string) string {
	var page bytes.Buffer
	require.NoError(t, renderer.Convert([]byte(markdown), &page))
	return harmlessTags.ReplaceAllString(page.String(), "")
}

func TestTextRendersAsItWasTyped(t *testing.T) {
	for range 30 {
		rapid.Check(t, func(t *rapid.T) {
			text := marked.Draw(t, "text")
			for around, markdown := range map[string]string{"": paragraphs(text), "h1": "# " + Line(text), "ul|li": "- " + Line(text)} {
				shown := regexp.MustCompile("</?("+around+")>").ReplaceAllString(rendered(t, markdown), "")
				require.NotContains(t, shown, "<", markdown)
				require.Equal(t, strings.Fields(text), strings.Fields(html.UnescapeString(shown)), markdown)
			}
		})
	}
}

func TestOrdinaryTextIsLeftAlone(t *testing.T) {
	const text = "Well - it's 3.5% (or more), isn't it? Q&A; a > b: see user_id | \"done\"!\n3.5 is fine too."
	assert.Equal(t, strings.Replace(text, "&", `\&`, 1), paragraphs(text))
	assert.Equal(t, "See `https://example.com/a_b?c=1#d`, or ask `help@example.com`.", Line("See https://example.com/a_b?c=1#d,\nor ask help@example.com."))
	assert.Equal(t, "(`https://example.com/Köln`) `https://example.com/Go_(game)!3m1`. 见`https://example.com`了", Line("(https://example.com/Köln) https://example.com/Go_(game)!3m1. 见https://example.com了"))
	assert.Equal(t, "red", Line("\x1b\x00red\x7f"))
}

func TestPartsAreWithinTheBudgetAndAddNoMarks(t *testing.T) {
	const budget = 400
	ownMarks := regexp.MustCompile(`<(h\d|a|img)\b`)
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Repeat(marked.Draw(t, "text")+"(", 60)
		if rapid.Bool().Draw(t, "unspaced") {
			text = strings.Join(strings.Fields(text), "")
		}
		for rest := paragraphs(text); rest != ""; {
			part := Start(rest, budget)
			require.NotEmpty(t, part)
			require.LessOrEqual(t, len(part), budget)
			require.True(t, utf8.ValidString(part))
			require.NotRegexp(t, ownMarks, rendered(t, part), part)
			rest = rest[len(part):]
		}
	})
}

func TestAPartEndsAtTheLargestGapThatKeepsHalf(t *testing.T) {
	assert.Equal(t, "one two three\n\n", Start("one two three\n\nfour five six seven", 30))
	assert.Equal(t, "a\n\nb cdefg hijklmn ", Start("a\n\nb cdefg hijklmn opqrstuvwxyz", 30))
	assert.Equal(t, "語語語語語", Start("語語語語語語語", 30))
	assert.Equal(t, "all of it", Start("all of it", 9))
}
