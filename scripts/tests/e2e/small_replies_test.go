package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

func TestEveryShareInAReplyHasItsLink(t *testing.T) {
	o := newOffice(t)
	author := o.As("author")
	created := author.Create(memo).Want(201)
	id := created.Text("_id")
	for path, replies := range map[string][]*testbed.Reply{
		"link": {
			created, author.Get(o.Path(id)), author.Get("/v3" + o.Path(id)), author.Get("/v6" + o.Path(id)), author.Get("/simplified" + o.Path(id)),
			o.update("author", id), o.patch("author", id, fields{}), o.Explain(id, ""),
		},
		"results.0.link":      {author.Get(o.Path()), author.Get(o.Path("shared-links", memo))},
		"0.sharelinks.0.link": {author.Post(o.Path("by-message-ids"), fields{"message_ids": []string{memo}})},
		"0.link":              {author.Post(o.Path("previews"), fields{"share_link_ids": []string{id}})},
	} {
		for _, reply := range replies {
			assert.Equal(t, o.URL+"/s/"+id, reply.Field(path), reply)
		}
	}
}

func TestAMinimalCreateLeavesOutOnlyTheMessage(t *testing.T) {
	o := newOffice(t)
	body := overlaid(fields{"shared_message_id": memo, "share_type": "link"}, testbed.Only("user", "guest"))
	for _, path := range []string{o.Path(), "/simplified" + o.Path()} {
		client := o.As("sharer").Header("Idempotency-Key", path)
		minimal := client.Header("Prefer", "wait=5, return=minimal")
		first, repeat, full := minimal.Post(path, body).Want(201), minimal.Post(path, body).Want(201), client.Post(path, body).Want(201)

		assert.Contains(t, full.JSON(), "shared_message")
		assert.Empty(t, full.Header.Get("Preference-Applied"))
		for _, reply := range []*testbed.Reply{first, repeat} {
			assert.Equal(t, overlaid(full.JSON(), fields{"shared_message": leftOut{}}), reply.JSON())
			assert.Equal(t, "return=minimal", reply.Header.Get("Preference-Applied"))
		}
	}
}

func TestListsSayWhichParametersTheyIgnored(t *testing.T) {
	o := newOffice(t)
	link, _ := o.As("sharer").Link(memo), o.As("sharer").Link(memo)
	ofMessage := o.Path("shared-links", memo)
	cursor := o.As("sharer").Get(ofMessage + "?limit=1").Text("next_cursor")
	for target, want := range map[string]any{
		ofMessage + "?page=1&limit=5&direction=newer&include_inactive=true&cursor=": nil,
		ofMessage + "?share_type=link&Limit=1&created_by":                           []any{"Limit", "created_by", "share_type"},
		ofMessage + "?page=2&cursor=" + cursor:                                      []any{"page"},
		o.Path() + "?limit=5&created_by=sharer&include_inactive=true":               nil,
		o.Path() + "?page=2&direction=newer&%FF=1":                                  []any{"direction", "page", "\uFFFD"},
		o.Path("views", link) + "?limit=5":                                          nil,
		o.Path("views", link) + "?user_id=guest":                                    []any{"user_id"},
	} {
		assert.Equal(t, want, o.As("sharer").Get(target).Want(200).Field("ignored_parameters"), target)
	}
}
