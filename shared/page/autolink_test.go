package page

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"mvdan.cc/xurls/v2"
)

func TestAutolink(t *testing.T) {
	// Each link is written between ‹ and ›.
	for _, want := range []string{
		"Agenda: ‹https://example.com/plan?a=1›.",
		"(‹http://example.com/a_(b)›), and ‹HTTPS://EXAMPLE.COM›!",
		`"‹https://example.com/a›" <‹https://example.com/b›> ‹https://example.com/c›"onclick="x`,
		"詳細は‹https://example.com/計画›。次は‹https://example.com/b›、以上",
		"‹https://example.com/photo›\u202egpj.exe",
		"javascript:alert(1) ftp://example.com mailto:a@example.com www.example.com https:// https:///path",
		"“‹https://example.com/a›”, ‘‹https://example.com/b›’, «‹https://example.com/c›» ‹https://example.com/d›\u200b",
		"",
		// Text straight after a host or a port.
		"访问‹https://example.com›获取更多信息", "‹https://example.com›获取report.pdf", "‹https://example.co.jp›で確認/返信", "‹https://example.com›에서",
		"‹https://example.com›далее ‹https://example.com›للمزيد ‹https://example.com›ดูเพิ่ม ‹https://example.de›über ‹https://example.com›１",
		"‹http://localhost›获取 ‹http://localhost:8080›获取 ‹http://10.0.0.1›获取a.txt ‹http://[::1]:80›获取 ‹https://example.com›-获取",
		"‹https://example.com›.获取更多 ‹https://example.com›...and ‹https://example.com›: ‹https://example.com›'s ‹https://example.com›,a@example.org",
		"‹https://user:word@example.com:8443/a› ‹https://example.com?a=1› ‹https://example.com#a› ‹https://example.com/@name› ‹https://example.com›?",
		// Hosts that are not ASCII.
		"‹https://例え.jp› ‹https://münchen.de› ‹https://www.münchen.de/a› ‹https://mu\u0308nchen.de› ‹https://www.例え.jp› ‹https://abc中文.com›",
		"‹https://пример.рф/путь› ‹https://ПРИМЕР.РФ› ‹https://example.中国› ‹https://例子.中国›获取更多 ‹https://例え.jp›を見て ‹https://xn--r8jz45g.jp›",
		"以https://开头的地址",
		// What ends a path.
		"‹https://example.com/a›—and ‹https://example.com/a›–b ‹https://example.com›—and ‹https://example.com/a›… ‹https://example.com/a›→b",
		"‹https://example.com/a›🎉 ‹https://example.com›👍🏽 ‹https://example.com/a›❤️ ‹https://example.com/a›🇩🇪 ‹https://example.com/a›1️⃣ ‹https://example.com›ℹ️",
		"【‹https://example.com/a›】《‹https://example.com/b›》『‹https://example.com/c›』［‹https://example.com/d›］‹https://example.com/e›〔注〕",
		"‹https://example.com/a›．次 ‹https://example.com/a›～ ‹https://example.com/a›｡ ‹https://example.com/計画›・予算 ‹https://example.com/a›، ‹https://example.com/a›।",
		"‹https://example.com/a›(see below) [‹https://example.com/a›](‹https://example.com/b›) **‹https://example.com/a›** `‹https://example.com/a›`",
		// A second address.
		"‹https://example.com/a›,‹https://example.org/b›;‹http://example.net›,‹HTTPS://example.com/?a=1›,‹https://example.com/c›|‹https://example.org›",
		"‹https://example.com›和‹https://example.org›.‹https://example.net/a›(‹https://example.com/b›)",
		"‹https://example.com/?next=https://example.org/a› ‹https://example.com/web/2020/https://example.org/›,‹https://example.net›",
		"‹https://example.com/?all=https://example.org,https://example.net›",
		// What does not end a path.
		"‹https://example.com/css?family=A|B› ‹https://example.com/quote/^GSPC› |‹https://example.com/a›| ‹https://example.com/@1,2;z?a[]={b}›",
		"‹https://example.com/Straße/путь/हिन्दी/ภาษาไทย/می\u200cخواهم/レオナルド・ダ・ヴィンチ/50%off/a_b-›",
	} {
		var got strings.Builder
		for _, run := range autolink(strings.NewReplacer("‹", "", "›", "").Replace(want)) {
			if got.WriteString(run.Text); run.URL != "" {
				got.WriteString("‹" + run.URL + "›")
			}
		}
		assert.Equal(t, want, got.String())
	}
}

func TestTopLevelDomainsAreInOrderForSearching(t *testing.T) {
	assert.True(t, slices.IsSorted(xurls.TLDs))
}

func FuzzAutolinkKeepsEveryCharacter(f *testing.F) {
	for _, text := range []string{"://", "ttp://a", "http://ahttp://b", "http://a/(=http://b", "http://[", "http://a@", "http://.", "http://a/\xff"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var joined strings.Builder
		for _, run := range autolink(text) {
			joined.WriteString(run.Text + run.URL)
		}
		assert.Equal(t, text, joined.String())
	})
}

func BenchmarkAutolink(b *testing.B) {
	for name, piece := range map[string]string{"prose": strings.Repeat("So far so good. ", 100) + "https://example.com/a. ", "no spaces": "https://example.com/a。", "no ends": "http://a(b", "only quotes": `https://a"`, "unclosed": "http://a/(=", "only schemes": "http://", "hosts": "http://a.b获"} {
		text := strings.Repeat(piece, 1<<20/len(piece))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				autolink(text)
			}
		})
	}
}
