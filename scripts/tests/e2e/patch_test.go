package e2e

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

func (o office) patch(user, share string, patch any) *testbed.Reply {
	o.t.Helper()
	return o.As(user).Do(http.MethodPatch, o.Path(share, "access"), patch)
}

func TestAPatchFromAStaleTabReadmitsNobody(t *testing.T) {
	o := newOffice(t)
	link, end := o.As("sharer").Link(memo, testbed.Only("user", "guest", "outsider")), o.Clock.In(time.Hour)
	o.patch("sharer", link, fields{"remove": named("user", "outsider")}).Want(200)

	share := o.patch("sharer", link, fields{"end_access_at": end}).Want(200).JSON()
	assert.Equal(t, []any{named("user", "guest"), end, o.URL + "/s/" + link}, []any{share["specified_access"], share["end_access_at"], share["link"]})
	o.As("outsider").Get(o.Path(link)).Want(403, "SHARE_LINK_ACCESS_DENIED")
	o.As("guest").Get(o.Path(link)).Want(200)

	history := o.history(link)
	assert.Equal(t, fields{"specified_access": fields{"removed": named("user", "outsider")}}, history[1]["changes"])
	assert.Equal(t, fields{"end_access_at": fields{"from": nil, "to": end}}, history[2]["changes"])
	assert.Len(t, o.EventsOf(sharing.ShareUpdated), 2)
}

func TestAPatchChangesOnlyWhatItNames(t *testing.T) {
	o := newOffice(t)
	set := overlaid(testbed.Only("user", "ann", "bob"), fields{"end_access_at": o.Clock.In(time.Hour), "password": memoPassword, "max_views": 5})
	for name, test := range map[string]struct{ patch, differs fields }{
		"an addition":        {fields{"add": named("user", "cy", "ann", "cy")}, fields{"specified_access": named("user", "ann", "bob", "cy")}},
		"a swap":             {fields{"add": named("user", "cy"), "remove": named("user", "ann")}, fields{"specified_access": named("user", "bob", "cy")}},
		"another kind":       {fields{"add": named("Channel", "ann")}, fields{"specified_access": append(named("user", "ann", "bob"), named("channel", "ann")...)}},
		"the last person":    {fields{"remove": named("user", "ann", "bob")}, fields{"specified_access": leftOut{}}},
		"opening it up":      {fields{"access_type": "Public"}, fields{"access_type": "public", "specified_access": leftOut{}}},
		"no end":             {fields{"end_access_at": nil}, fields{"end_access_at": leftOut{}}},
		"no password":        {fields{"password": nil}, fields{"has_password": leftOut{}}},
		"another view limit": {fields{"max_views": 9}, fields{"max_views": 9.0}},
	} {
		o.run(name, func(o office) {
			link := o.As("sharer").Link(memo, set)
			before := o.patch("sharer", link, fields{}).Want(200).JSON()
			after := o.patch("sharer", link, test.patch).Want(200).JSON()
			assert.Equal(o.t, overlaid(before, test.differs, fields{"last_updated_at": after["last_updated_at"]}), after)
		})
	}
}

func TestAPatchThatChangesNothingSendsNoEvent(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo, testbed.Only("user", "guest"))
	for _, patch := range []fields{
		{}, {"add": named("user", "guest")}, {"remove": named("channel", "guest")}, {"access_type": "specified"},
		{"access_type": nil, "add": nil, "remove": []any{}, "password": nil},
	} {
		assert.Equal(t, named("user", "guest"), o.patch("sharer", link, patch).Want(200).Field("specified_access"))
	}
	assert.Empty(t, o.EventsOf(sharing.ShareUpdated))
	assert.Len(t, o.history(link), 1)
}

func TestALinkWithNobodyLeftIsItsOwners(t *testing.T) {
	o := newOffice(t)
	emptied, restricted := o.As("sharer").Link(memo, testbed.Only("user", "guest")), o.As("sharer").Link(memo)
	o.patch("sharer", emptied, fields{"remove": named("user", "guest")}).Want(200)
	o.patch("sharer", restricted, fields{"access_type": "specified"}).Want(200)
	for _, link := range []string{emptied, restricted} {
		o.patch("sharer", link, fields{"end_access_at": o.Clock.In(time.Hour)}).Want(200)
		for user, status := range map[string]int{"sharer": 200, "author": 200, "guest": 403, "teammate": 403, "": 403} {
			o.As(user).Get(o.Path(link)).Want(status)
		}
		o.patch("sharer", link, fields{"add": named("user", "guest")}).Want(200)
		o.As("guest").Get(o.Path(link)).Want(200)
	}
}

func TestAPublicLinkTakesPeopleOnlyAsItIsRestricted(t *testing.T) {
	o := newOffice(t)
	public, restricted := o.As("sharer").Link(memo), o.As("sharer").Link(memo, testbed.Only("user", "guest"))
	for _, field := range []string{"add", "remove"} {
		patch := fields{field: named("user", "guest")}
		o.invalid(field, func() *testbed.Reply { return o.patch("sharer", public, patch) })
		o.invalid(field, func() *testbed.Reply {
			return o.patch("sharer", restricted, overlaid(patch, fields{"access_type": "public"}))
		})
		o.refused(o.patch("outsider", public, patch), 403, "FORBIDDEN") // a 400 would tell them what kind of link it is
	}
	o.patch("sharer", public, fields{"access_type": "specified", "add": named("user", "guest")}).Want(200)
	o.Anonymous().Get(o.Path(public)).Want(403, "SHARE_LINK_ACCESS_DENIED")
	o.As("guest").Get(o.Path(public)).Want(200)
}

func TestAPatchRefusesBadInputByName(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo, testbed.Only("user", "guest"))
	crowd := func(size int) (ids []any) {
		for i := range size {
			ids = append(ids, fmt.Sprint("id-", i))
		}
		return ids
	}
	for field, patch := range map[string]fields{
		"access_type":      {"access_type": "forward"},
		"add[0].type":      {"add": named("team", "x")},
		"remove[0].ids":    {"remove": named("user", "a/b")},
		"the same id":      {"add": named("user", "ann"), "remove": named("user", "ann")},
		"specified_access": testbed.Only("user", "ann"),
		"end_access_at":    {"end_access_at": o.Clock.In(-time.Hour)},
		"password":         {"password": "short"},
		"max_views":        {"max_views": 0},
		"1000 ids":         {"add": named("user", crowd(1000)...)},
		"20 workspace":     {"add": named("workspace_group", crowd(21)...)},
	} {
		o.run(field, func(o office) { o.invalid(field, func() *testbed.Reply { return o.patch("sharer", link, patch) }) })
	}
	o.patch("sharer", link, fields{"add": named("user", crowd(1000)...), "remove": named("user", "guest")}).Want(200)
}

func TestAPatchKeepsNoErasedUser(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo, testbed.Only("user", "guest", "leaver"))
	o.EraseUser("leaver")
	o.EraseUser("other-leaver")
	assert.Equal(t, named("user", "guest"), o.patch("sharer", link, fields{"add": named("user", "other-leaver")}).Want(200).Field("specified_access"))
	assert.NotContains(t, string(o.Explain(link, "").Body), "leaver")
}
