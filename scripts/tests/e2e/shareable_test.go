package e2e

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
)

const wasBlocked = "403 BLOCKED_BY_POLICY"

func (o office) pushMemoWith(members string) *testbed.Reply {
	o.t.Helper()
	return o.Host().InHostForm().Put(testbed.MessagePath(memo), `{"creator_id": "author", "channel_ids": ["team"], `+members+`}`)
}

func TestALimitOnSharersIsReadHoweverItIsWritten(t *testing.T) {
	o := newOffice(t)
	for want, spellings := range map[any][]string{
		nil:       {`"shareable": null`, `"shareable_by": null`, `"shareable_by": ""`, `"can_share": false`},
		"readers": {`"shareable_by": "readers"`, `"shareable": true`, `"shareable": "Yes"`, `"shareable": 1`, `"unshareable": false`},
		"author":  {`"shareable_by": " Author"`, `"shareableBy": "author"`, `"shareable": true, "shareable_by": "author"`, `"settings": {"ShareableBy": "AUTHOR"}`},
		"nobody": {
			`"shareable_by": "nobody"`, `"shareable": false`, `"shareable": "f"`, `"shareable": 0`, `"is_shareable": "FALSE"`, `"sharable": false`,
			`"shareable": {"Bool": false, "Valid": true}`, `"shareable_by": "readers", "shareable": false`, `"not_shareable": true`,
			`"metadata": "{\"shareable\": false}"`, `"settings": {"sharing": {"shareable": false}}`,
			`"allow_sharing": false`, `"sharingDisabled": true`,
		},
	} {
		for _, members := range spellings {
			reply := o.pushMemoWith(members).Want(200)
			assert.Equal(t, want, reply.Field("shareable_by"), members)
			assert.NotContains(t, fmt.Sprint(reply.Field("ignored_fields")), "able", members)
		}
	}
	o.Host().InHostForm().Put(testbed.MessagePath(memo), `{"message": {"creator_id": "author"}, "permissions": {"shareable": false}}`).Want(200)
	o.As("author").Create(memo).Want(201)
	o.Host().InHostForm().Put(testbed.MessagePath(memo), `{"message": {"creator_id": "author", "shareable": false}}`).Want(200)
	o.As("author").Create(memo).Want(403, "BLOCKED_BY_POLICY")
}

func TestALimitThatCannotBeReadIsRefusedUnlessItComesWithADeletion(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	for name, values := range map[string][]string{
		"shareable_by": {`"admins"`, `"null"`, `false`, `0`, `[]`, `["author", "readers"]`, `{}`},
		"shareableBy":  {`"admins"`},
		"shareable":    {`"maybe"`, `"author"`, `2`, `[]`, `{}`},
	} {
		for _, value := range values {
			o.invalid(name, func() *testbed.Reply { return o.pushMemoWith(fmt.Sprintf(`%q: %s`, name, value)) })
		}
	}
	for _, value := range []any{"same workspace", "", false} {
		o.invalid("forwards", func() *testbed.Reply { return o.Host().Put(testbed.PolicyPath("acme"), fields{"forwards": value}) })
	}
	o.pushMemoWith(`"status": "deleted", "shareable_by": "admins"`).Want(200)
	o.Anonymous().Get(o.Path(link)).Want(404)
}

func TestAtOneVersionTheStricterLimitWins(t *testing.T) {
	o := newOffice(t)
	forward := o.As("sharer").Forward(memo, o.carrier("sharer"))
	opens := func() string { return outcomeOf(o.As("guest").Get(o.Path(forward))) }
	for _, step := range []struct {
		version int
		limited bool
		want    string
	}{{1, true, wasBlocked}, {1, false, wasBlocked}, {2, false, admitted}, {1, true, admitted}, {2, true, wasBlocked}, {3, false, admitted}} {
		o.PutPolicy("acme", fields{"version": step.version, "forwards": map[bool]string{true: "Same_Workspace", false: "allowed"}[step.limited]})
		assert.Equal(t, step.want, opens(), "the policy at %v", step)
	}
	for _, step := range [][2]string{
		{`"version": 1, "shareable_by": "author"`, wasBlocked}, {`"version": 1, "shareable_by": "readers"`, wasBlocked}, {`"version": 2`, admitted},
	} {
		o.pushMemoWith(step[0]).Want(200)
		assert.Equal(t, step[1], opens(), step[0])
	}
}

func TestLimitsGoThroughAnExportAndASync(t *testing.T) {
	o := newOffice(t)
	forward, link := o.As("author").Forward(memo, o.carrier("author")), o.As("sharer").Link(memo)
	past := o.fork()
	o.PutPolicy("acme", fields{"forwards": "off"})
	o.Clock.Advance(time.Hour)
	assert.Equal(t, "it differs in shareable_by",
		o.sync(fields{"messages": []fields{overlaid(o.Host().Get(testbed.MessagePath(memo)).JSON(), fields{"shareable_by": "author"})}}).Field("results.0.message"))

	past.mergeFrom(o)
	past.As("guest").Get(o.Path(forward)).Want(403, "BLOCKED_BY_POLICY")
	past.As("guest").Get(o.Path(link)).Want(403, "BLOCKED_BY_POLICY")
	past.As("author").Create(memo).Want(201)
}

func TestOnlyAnOwnerIsToldWhichLimitBlocksAShare(t *testing.T) {
	o := newOffice(t)
	forward := o.As("sharer").Forward(memo, o.carrier("sharer"))
	for advice, block := range map[string]func(){
		"Forwards are off":       func() { o.PutPolicy("acme", fields{"forwards": "off"}) },
		"must be in a workspace": func() { o.PutPolicy("acme", fields{"forwards": "same_workspace"}) },
		"Only its author":        func() { o.pushMemoWith(`"shareable_by": "author"`) },
		"may not be shared":      func() { o.pushMemoWith(`"shareable": false`) },
	} {
		o.pushMemoWith(`"workspace_ids": ["acme"]`).Want(200)
		block()
		assert.Contains(t, o.refused(o.As("sharer").Get(o.Path(forward)), 403, "BLOCKED_BY_POLICY"), advice)
		assert.Contains(t, o.refused(o.As("sharer").Create(memo, forwardInto(o.carrier("sharer"))), 403, "BLOCKED_BY_POLICY"), advice)
		assert.NotContains(t, o.refused(o.As("guest").Get(o.Path(forward)), 403, "BLOCKED_BY_POLICY"), advice)
	}
}

// hostedWith is the host's answer about the demo's message, which has no date or version.
func hostedWith(members string) http.HandlerFunc {
	return answering(200, `{"id": "`+demo.Message+`", "creator_id": "author", "text": "Hello"`+members+`}`)
}

func TestTheHostsAnswerSetsAndLiftsALimit(t *testing.T) {
	a := newAsking(t)
	teammate := a.As(demo.Teammate)
	a.answer(hostedWith(`, "shareable": false`))
	teammate.Create(demo.Message).Want(403, "BLOCKED_BY_POLICY")
	a.answer(hostedWith(`, "shareable_by": "admins"`))
	teammate.Create(demo.Message).Want(422, "MESSAGE_NOT_SHAREABLE")
	assert.Empty(t, office{Bed: a.bed, t: t}.tableText(), "a refused share stores nothing")

	a.answer(hostedWith(""))
	link := teammate.Link(demo.Message)
	a.answer(hostedWith(`, "shareable_by": "author"`))
	teammate.Create(demo.Message).Want(403, "BLOCKED_BY_POLICY")
	a.Anonymous().Get(a.Path(link)).Want(403, "BLOCKED_BY_POLICY")

	a.answer(hostedWith(""))
	teammate.Put(a.Path(link, "access"), fields{"access_type": "public"}).Want(200)
	a.Anonymous().Get(a.Path(link)).Want(200)
}

func TestAnAnswerWithoutTheFieldLiftsNoPushedLimit(t *testing.T) {
	a := newAsking(t)
	a.PutMessage(demo.Message, fields{"creator_id": "author", "shareable_by": "author"})
	for i, before := range []string{"", `, "shareable_by": "author"`, `, "status": "deleted"`} {
		a.answer(hostedWith(fmt.Sprintf(`%s, "version": %d`, before, 2*i)))
		a.As(demo.Author).Create(demo.Message)
		a.answer(hostedWith(fmt.Sprintf(`, "version": %d`, 2*i+1)))
		a.As(demo.Teammate).Create(demo.Message).Want(403, "BLOCKED_BY_POLICY")
		assert.Equal(t, "Hello", a.textOf(a.As(demo.Author).Link(demo.Message)))
	}
	a.answer(hostedWith(`, "shareable": true, "version": 9`))
	a.As(demo.Teammate).Link(demo.Message)
}

func TestAnAnswerThatCannotReplaceTheCopyTightensItUnlessItIsOlder(t *testing.T) {
	a := newAsking(t)
	a.PutMessage(demo.Message, fields{"creator_id": "author", "text": "Pushed", "version": 5})
	a.answer(hostedWith(`, "shareable": false, "version": 4`))
	link := a.As(demo.Author).Link(demo.Message)
	a.answer(hostedWith(`, "shareable_by": "author"`))
	a.As(demo.Teammate).Create(demo.Message).Want(403, "BLOCKED_BY_POLICY")
	assert.Equal(t, "Pushed", a.textOf(link))
}

func TestAForwardThatItsPolicyRefusesStoresNeitherMessage(t *testing.T) {
	a := newAsking(t)
	a.PutPolicy(demo.Workspace, fields{"forwards": "off"})
	a.As(demo.Teammate).Create(demo.Message, asForward).Want(403, "BLOCKED_BY_POLICY")
	assert.NotContains(t, office{Bed: a.bed, t: t}.tableText(), "message/")

	a.PutPolicy(demo.Workspace, fields{"forwards": "same_workspace"})
	a.As(demo.Teammate).Create(demo.Message, asForward).Want(201)
}

func TestAPolicyInASetOfItsOwnBlocksAForwardEvenWhileTheHostIsDown(t *testing.T) {
	c := newClub(t)
	fillCommonPolicyItem(c.bed)
	c.bed.PutMessage("message", fields{"creator_id": "author", "workspace_ids": []string{"late"}})
	forward := c.bed.As("author").Forward("message", "carrier")
	read := func() *testbed.Reply {
		c.bed.Clock.Advance(meteredLease)
		return c.As("member").Get(c.Path(forward))
	}
	read().Want(200)
	c.answer(answering(502, ""))
	read().Want(503)
	c.bed.PutPolicy("late", fields{"forwards": "off"})
	assert.Contains(t, office{Bed: c.bed, t: t}.tableText(), "policies/late")
	read().Want(403, "BLOCKED_BY_POLICY")
}
