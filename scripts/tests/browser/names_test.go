//go:build browser

package browser

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

func TestAFileIsSavedUnderItsName(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	file := bed.Upload("application/pdf", []byte(testbed.FileBytes))
	for name, saved := range map[string]string{
		"report.pdf ":            "report.pdf",
		"report.pdf . .":         "report.pdf",
		". report.pdf\n":         "report.pdf",
		"\u3000report.pdf\u00a0": "report.pdf",
		"\ufeffreport.pdf\u200b": "report.pdf",
		"\u200fتقرير.pdf\u200e":  "تقرير.pdf",
		"two  spaces..pdf":       "two  spaces..pdf",
		"a = b.txt":              "a = b.txt",
		"100% + 5%20.pdf":        "100% + 5%20.pdf",
		"a;b, 'c' & #d.txt":      "a;b, 'c' & #d.txt",
		// Chromium puts no question mark in a file's name.
		"=?UTF-8?B?YQ==?=.txt": "=_UTF-8_B_YQ==_=.txt",
		"what ? now.txt":       "what _ now.txt",
	} {
		tab.open(pageOf(bed, linkTo(bed, "m", testbed.JSON{"attachments": []testbed.JSON{{"_id": "a", "filename": name, "s3_key": file}}})))
		assert.Equal(t, testbed.FileBytes, tab.download("a.attachment", saved), "%q", name)
	}
}
