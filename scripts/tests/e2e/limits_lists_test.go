package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

func TestAListIsReadNoFurtherThanItsLimitOrItsFirstBadEntryAtFullSize(t *testing.T) {
	o := newOffice(t)
	message := testbed.MessagePath(memo)
	distinct := func(count int) string { return `"` + strings.Join(numberedIDs(count, 4), `","`) + `",` }
	for _, test := range []struct {
		method, path, start, entry string
		count, status              int
		want                       string
	}{
		{"POST", "/directory/shares", `{"shares":[`, `{}`, 101, 400, "shares must be a list of at most 100"},
		{"POST", "/directory/memberships", `{"changes":[`, `null`, 1001, 400, "changes must be a list of at most 1000"},
		{"POST", "/directory/shares", `{"shares":[{},{"specified_access":[`, `{}`, 1, 400, "shares[1].specified_access[0].type must be"},
		{"PUT", "/directory/workspace-groups/all", `{"workspace_ids":["a",`, `""`, 1, 400, "workspace_ids[1] is required"},
		{"PUT", "/directory/workspace-groups/all", `{"workspace_ids":[` + distinct(1000), `"last"`, 1, 400, "workspace_ids must hold at most 1000 ids"},
		{"POST", "/directory/shares", `{"shares":[{"specified_access":[{"ids":[` + distinct(1000), `"last"`, 1, 400, "specified_access[0].ids must hold at most 1000"},
		{"PUT", message, `{"channel_ids":[` + distinct(100), `"last"`, 1, 400, "channel_ids must hold at most 100 ids"},
		{"PUT", message, `{"attachments":[`, `{}`, 1, 400, "attachments[0]._id is required"},
		{"PUT", message, `{"audio_models":[`, `{"_id":"a"}`, 1, 400, "audio_models[0].s3_key is required"},
		{"PUT", message, `{"text_models":[`, `{}`, 125_001, 413, "more text_models than fit"},
		{"PUT", message, `{"text_models":[`, `{"timecodes":[` + strings.Repeat("{},", 1000) + `]}`, 207, 413, "more timecodes than fit"},
	} {
		// What follows the entries is not JSON, and would be the complaint if it were reached.
		reply := o.Host().Do(test.method, test.path, test.start+strings.Repeat(test.entry+",", test.count)+"never read")
		assert.Contains(t, reply.Want(test.status).Text("message"), test.want)
	}
}

func TestTheMostAttachmentsThatAreAcceptedCanBeReadInEveryShapeAtFullSize(t *testing.T) {
	o := newOffice(t, testbed.Setting("PUBLIC_BASE_URL", "https://share.example.com/"+strings.Repeat("p", 95)))
	put := func(count int) *testbed.Reply {
		var files []fields
		for _, id := range numberedIDs(count, 4) {
			files = append(files, fields{"_id": id, "s3_key": "k"})
		}
		return o.Host().Put(testbed.MessagePath(memo), fields{"creator_id": "author", "attachments": files})
	}
	refusal := o.refused(put(9300), 413, "PAYLOAD_TOO_LARGE")
	assert.Contains(t, refusal, "attachments")
	assert.NotContains(t, refusal, "text")
	put(9200).Want(200)

	link, user := strings.Repeat("L", 128), strings.Repeat("u", 128)
	o.importShares(oldShare(link, testbed.Only("user", user))).Want(204)
	for _, prefix := range []string{"", "/v3", "/v6", "/simplified"} {
		assert.Greater(t, len(o.As(user).Get(prefix+o.Path(link)).Want(200).Body), 5_000_000, "the refusal was near the truth")
	}
	o.Anonymous().Get("/s/" + link + "?ticket=" + o.ticket(user, link)).Want(200)
}
