package page

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

var usualAttributes = strings.NewReplacer(` class="text"`, "", ` tabindex="0"`, "", ` dir="auto"`, "", ` target="_blank" rel="noopener noreferrer nofollow"`, "")

func TestSummaryInMarkdown(t *testing.T) {
	for _, c := range []struct{ source, html, words string }{
		{
			"## Next steps\n- **Ann:** send the *draft*\n  - by `Friday`\n- ~~Call~~ Write",
			"<h3>Next steps</h3><ul><li><p><strong>Ann:</strong> send the <em>draft</em></p><ul><li><p>by <code>Friday</code></p></li></ul></li><li><p><del>Call</del> Write</p></li></ul>",
			"Next steps\nAnn: send the draft\nby Friday\nCall Write",
		},
		{"### a\n# b\n#### c\n## d\n#\nE\n===", "<h3>a</h3><h3>b</h3><h4>c</h4><h4>d</h4><h3>E</h3>", "a\nb\nc\nd\nE"},
		{"2. a\n3. b", `<ol start="2"><li><p>a</p></li><li><p>b</p></li></ol>`, "a\nb"},
		{"- [ ] a\n- [x] b", "<ul><li><p>☐ a</p></li><li><p>☑ b</p></li></ul>", "☐ a\n☑ b"},
		{"> a\n> b  \nc\n\n---", "<blockquote><p>a<br>b<br>c</p></blockquote><hr>", "a\nb\nc"},
		{"```go\nif a < *b* {\n\tc\n```", "<pre><code>if a &lt; *b* {\n\tc</code></pre>", "if a < *b* {\n\tc"},
		{
			"Owners:\n| | Task |\n|:--|--:|\n| **Ann** | a \\| b |\nBo | c",
			"<p>Owners:</p><table><tr><td></td><th>Task</th></tr><tr><td><strong>Ann</strong></td><td>a | b</td></tr><tr><td>Bo</td><td>c</td></tr></table>",
			"Owners:\nTask\nAnn\ta | b\nBo\tc",
		},
		{"**注意：**明天是**「截止」**日", "<p><strong>注意：</strong>明天是<strong>「截止」</strong>日</p>", "注意：明天是「截止」日"},
		{`**a ("*b*") (__c__)** \*d\* R&amp;D`, "<p><strong>a (&#34;<em>b</em>&#34;) (<strong>c</strong>)</strong> *d* R&amp;D</p>", `a ("b") (c) *d* R&D`},
		{"# a\n\n    indented\n\n1990. That year\n\n[Ann]: Yes", "<h3>a</h3><p>indented</p><p>1990. That year</p><p>[Ann]: Yes</p>", "a\nindented\n1990. That year\n[Ann]: Yes"},
		{"- PDF المرفق هنا\n- Thanks", `<ul><li dir="rtl"><p>PDF المرفق هنا</p></li><li><p>Thanks</p></li></ul>`, "PDF المرفق هنا\nThanks"},

		{
			"<script>\n\n*a* <b> List<String> <std::map> <!-- c -->",
			"<p>&lt;script&gt;</p><p><em>a</em> &lt;b&gt; List&lt;String&gt; &lt;std::map&gt; &lt;!-- c --&gt;</p>",
			"<script>\na <b> List<String> <std::map> <!-- c -->",
		},
		{"![A chart](https://example.com/a.png) [![b](c.png)](http://example.com)", `<p>A chart <a href="http://example.com">b</a></p>`, "A chart b"},
		{"[a](javascript:alert(1)) [b](/s/x) [c](//example.com) [d](java&#115;cript:x) [e](mailto:a@example.com)", "<p>a b c d e</p>", "a b c d e"},
		{`[see https://example.com](<https://example.com/"a?b&amp;c> "d")`, `<p><a href="https://example.com/&#34;a?b&amp;c">see https://example.com</a></p>`, "see https://example.com"},
		{"[https://bank.test](http://a.test) [www.bank.test](http://b.test)", `<p><a href="http://a.test">http://a.test</a> <a href="http://b.test">http://b.test</a></p>`, "http://a.test http://b.test"},
		{"[](http://a.test) <http://b.test>", `<p><a href="http://a.test">http://a.test</a> <a href="http://b.test">http://b.test</a></p>`, "http://a.test http://b.test"},
		{"[a][1]\n\n[1]: http://a.test", `<p><a href="http://a.test">a</a></p>`, "a"},
		{
			"**http://a.test/_b_/__c__.py**的 _http://a.test/d_",
			`<p><strong><a href="http://a.test/_b_/__c__.py">http://a.test/_b_/__c__.py</a></strong>的 <em><a href="http://a.test/d">http://a.test/d</a></em></p>`,
			"http://a.test/_b_/__c__.py的 http://a.test/d",
		},
	} {
		got := newSummary(c.source)
		assert.Equal(t, c.html, usualAttributes.Replace(string(got.HTML)))
		assert.Equal(t, c.words, got.Words)
	}
}

func TestSummaryWithNoMarksIsLeftAsItIs(t *testing.T) {
	for _, source := range []string{
		"", "2 * 3 * 4, 2*3*4, a*b*c and 2**8**2", "snake_case_name", "__init__.py", "1990. That year\n1991. The next", "3. Oktober ist frei\nund sonnig",
		"a\n\n\n    indented\n\tand tabbed", "a <b> c, List<String>, <a@example.com>", "5~10 or 20~30, ~5 to ~6", "#1 in C#", "[Ann]: Yes\n\n[Ann]: No",
		`C:\_a\*.txt &amp;`, "https://example.com/_a_/*b*/c", "a | b", "[1]: https://example.com", "-5 to +5",
	} {
		assert.Equal(t, &summary{Words: source, source: source}, newSummary(source))
	}
}

func TestSummaryPastALimitIsText(t *testing.T) {
	for name, source := range map[string]string{
		"long":           "# a\n" + strings.Repeat("a", maxMarkdownBytes),
		"many marks":     strings.Repeat("*a* ", maxMarks),
		"many links":     strings.Repeat("[a](b)", maxLinks+1),
		"deep quotes":    strings.Repeat(">", 1000) + "a",
		"deep lists":     strings.Repeat("1. ", 1000) + "*a*",
		"deep emphasis":  strings.Repeat("*", 1000) + "a" + strings.Repeat("*", 1000),
		"repeated links": strings.Repeat("[a] ", 1000) + "\n\n[a]: https://example.com/" + strings.Repeat("a", 1000),
	} {
		got := newSummary(source)
		assert.Empty(t, got.HTML, name)
		assert.True(t, got.Words == source, name)
	}
}

func TestSummaryTooLongToFormatStillOpensInPlainWords(t *testing.T) {
	assert.Regexp(t, "^Plan\nBudget agreed\n", newSummary("# Plan\n"+strings.Repeat("- **Budget** agreed\n", 10_000)).opening())
}

func FuzzSummaryHoldsOnlyOurTags(f *testing.F) {
	ours := regexp.MustCompile(`</?(p|h[3-6]|ul|ol|li|blockquote|pre|code|em|strong|del|table|tr|th|td|br|hr|a)( href="(?i:https?):[^"<>]*"| start="\d+"| dir="rtl")?>`)
	for _, source := range []string{"# <a>\n- *b* [c](http://d/\"e) `<`", "|\n-|\n\t|a|\\|", "> a|b\n>\t-|-\n> c", "- a\n\n\t\tb\n\n[a]: http://b\n===", "~~a~~ ![b][c]\n```\n<"} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		assert.NotContains(t, ours.ReplaceAllString(usualAttributes.Replace(string(newSummary(source).HTML)), ""), "<")
	})
}

func BenchmarkSummary(b *testing.B) {
	for name, source := range map[string]string{
		"plain":          strings.Repeat("So far so good. ", 30),
		"usual":          strings.Repeat("## Decisions\n- **Budget** agreed for the year\n- Read [the plan](https://example.com/plan)\n\n", 5),
		"brackets":       strings.Repeat("[", maxMarks) + strings.Repeat("]", 60_000),
		"unclosed links": strings.Repeat("[a](", maxLinks) + strings.Repeat("b", 60_000),
		"unclosed marks": strings.Repeat("*a b_ ", maxMarks/2),
		"angles":         strings.Repeat("<aaaaaaaaaaaaaaa", maxMarks),
		"references":     strings.Repeat("[a]: http://aaaaaaaaaaaaaaaaaaa\n", maxMarks/2),
		"lists":          strings.Repeat("1. ", 20_000) + strings.Repeat("\n", maxMarks),
		"entities":       "*a* " + strings.Repeat("&a", 30_000),
		"megabytes":      strings.Repeat("[*", 2<<20),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				newSummary(source)
			}
		})
	}
}
