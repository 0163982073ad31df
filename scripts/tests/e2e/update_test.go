package e2e

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

func TestUpdateRestrictsAndOpensALink(t *testing.T) {
	o := newOffice(t)
	link, createdAt := o.As("sharer").Link(memo), o.Clock.In(0)
	o.Anonymous().Get(o.Path(link)).Want(200)
	o.Clock.Advance(time.Minute)

	assert.Equal(t, fields{
		"_id": link, "shared_message_id": memo, "share_type": "link", "access_type": "specified",
		"specified_access": []any{fields{"type": "user", "ids": []any{"guest"}}},
		"created_by":       "sharer", "created_at": createdAt, "last_updated_at": o.Clock.In(0), "view_count": 0.0, "link": o.URL + "/s/" + link,
	}, o.update("sharer", link, testbed.Only("user", "guest")).Want(200).JSON())
	o.Anonymous().Get(o.Path(link)).Want(403, "SHARE_LINK_ACCESS_DENIED")
	o.As("guest").Get(o.Path(link)).Want(200)

	o.PutGroup("ours", "acme")
	o.update("sharer", link, testbed.Only("workspace_group", "ours")).Want(200)
	o.As("guest").Get(o.Path(link)).Want(403, "SHARE_LINK_ACCESS_DENIED")
	o.As("colleague").Get(o.Path(link)).Want(200)

	assert.NotContains(t, o.update("sharer", link).Want(200).JSON(), "specified_access")
	assert.NotContains(t, o.As("sharer").Get(o.Path(link)).JSON(), "specified_access")
	o.Anonymous().Get(o.Path(link)).Want(200)
}

func TestUpdateKeepsWhatIsLeftOutAndClearsWhatIsNull(t *testing.T) {
	o := newOffice(t)
	set := fields{"end_access_at": o.Clock.In(time.Hour), "password": memoPassword, "max_views": 5}
	shown := fields{"end_access_at": o.Clock.In(time.Hour), "has_password": true, "max_views": 5.0}
	for name, test := range map[string]struct{ change, differs fields }{
		"nothing":        {fields{}, fields{}},
		"the audience":   {testbed.Only("user", "guest"), fields{}},
		"a later end":    {fields{"end_access_at": o.Clock.In(2 * time.Hour)}, fields{"end_access_at": o.Clock.In(2 * time.Hour)}},
		"a new password": {fields{"password": "another one"}, fields{}},
		"more views":     {fields{"max_views": 9}, fields{"max_views": 9.0}},
		"a null end":     {fields{"end_access_at": nil}, fields{"end_access_at": leftOut{}}},
		"a null lock":    {fields{"password": nil}, fields{"has_password": leftOut{}}},
		"null views":     {fields{"max_views": nil}, fields{"max_views": leftOut{}}},
	} {
		o.run(name, func(o office) {
			link, want := o.As("sharer").Link(memo, set), overlaid(shown, test.differs)
			for _, reply := range []*testbed.Reply{o.update("sharer", link, test.change), o.As("sharer").Get(o.Path(link))} {
				share := reply.Want(200).JSON()
				for field := range shown {
					value, present := share[field]
					assert.Equal(o.t, want[field], value, field)
					assert.Equal(o.t, want[field] != nil, present, field)
				}
			}
		})
	}
}

func TestUpdateRevivesAnExpiredLinkOnlyWhenItMovesTheEnd(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo, fields{"end_access_at": o.Clock.In(time.Hour)})
	for _, end := range []any{o.Clock.In(2 * time.Hour), nil} {
		o.Clock.Advance(time.Hour)
		o.update("sharer", link).Want(200)
		o.Anonymous().Get(o.Path(link)).Want(403, "SHARED_MESSAGE_EXPIRED")

		o.update("sharer", link, fields{"end_access_at": end}).Want(200)
		o.Anonymous().Get(o.Path(link)).Want(200)
		assert.Equal(t, []string{link}, o.listed("teammate", ""))
	}
	o.Clock.Advance(20 * 365 * 24 * time.Hour)
	o.Anonymous().Get(o.Path(link)).Want(200)
}

func TestUpdateRefusesBadInputByName(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo, testbed.Only("user", "guest"))
	for field, changes := range badAccess {
		for _, change := range changes {
			o.run(field, func(o office) {
				o.invalid(field, func() *testbed.Reply { return o.update("sharer", link, change) })
			})
		}
	}
	for _, field := range []string{"shared_message_id", "share_type", "created_by", "revoked_at"} {
		o.invalid(field, func() *testbed.Reply { return o.update("sharer", link, fields{field: "other"}) })
	}
	o.invalid("access_type", func() *testbed.Reply { return o.As("sharer").Put(o.Path(link, "access"), nil) })
	assert.Contains(t, o.refused(o.update("sharer", link+"A"), 404, "SHARE_LINK_NOT_FOUND"), "ShareLink Not found")
}
