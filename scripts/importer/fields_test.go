package importer_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/importer"
)

var (
	checkShares   = importer.Import{Kind: importer.Shares, DryRun: true}
	checkMembers  = importer.Import{Kind: importer.Memberships, DryRun: true}
	checkMessages = importer.Import{Kind: importer.Messages, DryRun: true}
)

func linkWith(id int, field string) string {
	return fmt.Sprintf(`{"_id":"%024d","shared_message_id":"m","share_type":"link","access_type":"public","created_by":"author",%s}`, id, field)
}

func messageWith(field string) string { return `{"_id":"m","creator_id":"author",` + field + `}` }

func TestASecondShareThatDiffersIsReported(t *testing.T) {
	live, limited := linkWith(0, `"note":1`), linkWith(0, `"max_views":1`)
	run(t, checkShares, lines(live, limited, linkWith(0, `"note":2`))).want(t, 2, "2: line 1, which has the same _id")
	revoked := linkWith(0, `"revoked_at":"2020-01-01T00:00:00Z"`)
	run(t, checkShares, lines(live, revoked)).want(t, 2) // which ends the first

	forward := strings.NewReplacer(`"link"`, `"forward"`, `"public"`, `"forward"`)
	run(t, checkShares, forward.Replace(lines(linkWith(1, `"message_id":"c"`), linkWith(2, `"message_id":"c"`), linkWith(1, `"message_id":"d"`)))).
		want(t, 1, "2: same message and carrier", "3: same _id")
}

func TestFieldsWithinAMessageAreTreatedAsItsOwn(t *testing.T) {
	for field, known := range map[string]string{
		`"attachments":[{"Status":"Failed"}]`: "attachments.status",
		`"attachments":[{"fileName":"a"}]`:    "attachments.filename",
		`"audio_models":[{"s3Key":"a"}]`:      "audio_models.s3_key",
		`"text_models":[{"timeCodes":[]}]`:    "text_models.timecodes",
	} {
		run(t, checkMessages, messageWith(field)).want(t, 0, fmt.Sprintf("1: must be spelt %q", known))
	}
	assert.Equal(t, []string{"text_models.mood"}, run(t, checkMessages, messageWith(`"text_models":[{"mood":1}]`)).Ignored)
}

func TestAListOfDroppedFieldsSaysWhenItIsCut(t *testing.T) {
	for count, cut := range map[int]bool{50: false, 51: true} {
		got := run(t, checkShares, numbered(2*count, func(n int) string { return linkWith(n, fmt.Sprintf(`"f%d":1`, n%count)) }))
		assert.Len(t, got.Ignored, 50)
		assert.Equal(t, cut, got.MoreIgnored)
	}
}
