package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

const keyReused = "IDEMPOTENCY_KEY_REUSED"

func (o office) withKey(user, key string) testbed.Client {
	return o.As(user).Header("Idempotency-Key", key)
}

var memoLink = fields{"shared_message_id": memo, "share_type": "link", "access_type": "public"}

func TestARepeatedCreateGivesTheSameShare(t *testing.T) {
	o := newOffice(t)
	for key, terms := range map[string]fields{
		"public":     {},
		"restricted": overlaid(testbed.Only("user", "guest"), fields{"password": memoPassword, "max_views": 2, "end_access_at": o.Clock.In(day)}),
		"forward":    forwardInto(o.carrier("sharer")),
	} {
		client := o.withKey("sharer", key)
		assert.Equal(t, map[string]int{"201": 12}, o.atOnce(12, client, o.Path(), overlaid(memoLink, terms)), key)
		o.writesNothing(func() {
			repeat := client.Create(memo, terms).Want(201)
			assert.Equal(t, o.As("sharer").Get(o.Path(repeat.Text("_id"))).JSON(), repeat.JSON())
			assert.Contains(t, string(client.Post("/simplified"+o.Path(), overlaid(memoLink, terms)).Want(201).Body), repeat.Text("_id"))
		})
	}
	assert.Len(t, o.listed("sharer", ""), 3)
	assert.Len(t, o.EventsOf(sharing.ShareCreated), 3)
}

func TestAKeyIsQuotedOrBareAndARequestMayBeSpeltAnyWay(t *testing.T) {
	o := newOffice(t)
	for bare, quoted := range map[string]string{
		"1": `"1"`, `a "b" \c/d`: `"a \"b\" \\c/d"`, `"`: `"\""`, strings.Repeat("é", 255): `"` + strings.Repeat("é", 255) + `"`,
	} {
		link := o.withKey("sharer", bare).Link(memo, fields{"password": memoPassword})
		respelt := `{"password": " ` + memoPassword + `", "max_views": null, "access_type": "PUBLIC", "share_type": "link", "shared_message_id": "memo",}`
		assert.Equal(t, link, o.withKey("sharer", quoted).Post(o.Path(), respelt).Want(201).Text("_id"), bare)
	}
	client := o.withKey("sharer", "audience")
	assert.Equal(t, client.Link(memo, testbed.Only("user", "a", "b")), client.Link(memo, testbed.Only("user", "b", "a")))
	o.refused(client.Create(memo, testbed.Only("channel", "a", "b")), 422, keyReused)

	for _, key := range []string{`""`, "a\tb", strings.Repeat("k", 256), `"` + strings.Repeat("k", 256) + `"`} {
		o.invalid("Idempotency-Key", func() *testbed.Reply { return o.withKey("sharer", key).Create(memo) })
	}
	o.invalid("Idempotency-Key", func() *testbed.Reply {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, o.URL+o.Path(), strings.NewReader(`{}`))
		require.NoError(t, err)
		request.Header = http.Header{"Authorization": {"Bearer " + o.Token("sharer")}, "Idempotency-Key": {""}}
		reply, err := o.Send(request)
		require.NoError(t, err)
		return reply
	})
}

func TestAKeyWithAnotherRequestIsRefused(t *testing.T) {
	o := newOffice(t)
	client, terms := o.withKey("sharer", "key"), fields{"password": memoPassword, "max_views": 2}
	link, carrier := client.Link(memo, terms), o.carrier("sharer")
	o.writesNothing(func() {
		for _, change := range []fields{
			{"password": "another one"}, {"password": nil}, {"max_views": 3}, {"max_views": nil}, {"end_access_at": o.Clock.In(day)},
			{"shared_message_id": carrier}, testbed.Only("user", "guest"), overlaid(forwardInto(carrier), fields{"password": nil, "max_views": nil}),
		} {
			o.refused(client.Create(memo, terms, change), 422, keyReused)
		}
	})
	o.update("sharer", link, fields{"password": "another one"}).Want(200)
	assert.Equal(t, link, client.Link(memo, terms), "the request is compared with the first, not with the share")
	o.refused(client.Create(memo, terms, fields{"password": "another one"}), 422, keyReused)
}

func TestAKeyIsOneUsersForADay(t *testing.T) {
	o := newOffice(t)
	link := o.withKey("sharer", "1").Link(memo)
	assert.NotEqual(t, link, o.withKey("teammate", "1").Link(memo))
	o.Clock.Advance(day - time.Millisecond)
	assert.Equal(t, link, o.withKey("sharer", "1").Link(memo))
	o.Clock.Advance(time.Millisecond)
	next := o.withKey("sharer", "1").Link(memo)
	assert.NotEqual(t, link, next, "the id does not follow from the user, the key and the request")
	assert.Regexp(t, `^[A-Z2-7]{26}$`, next)
	assert.Equal(t, next, o.withKey("sharer", "1").Link(memo))
}

func TestARefusedCreateLeavesItsKeyFree(t *testing.T) {
	o := newOffice(t)
	client, forward := o.withKey("sharer", "key"), forwardInto(o.carrier("sharer"))
	o.withKey("sharer", "another key").Create(memo, forward).Want(201)
	o.writesNothing(func() {
		client.Create("unknown").Want(404)
		client.Create(memo, fields{"end_access_at": o.Clock.In(0)}).Want(400, "VALIDATION_FAILED")
		client.Create(memo, forward).Want(400, "MESSAGE_ALREADY_BEEN_SHARED")
	})
	client.Create(memo).Want(201)
}

func TestARepeatOfAShareThatHasEndedMakesNothingAndShowsNothing(t *testing.T) {
	o := newOffice(t)
	for name, c := range map[string]struct {
		end  func(message, share string)
		want string
	}{
		"revoked":     {func(_, share string) { o.As("sharer").Revoke(share) }, "403 SHARED_MESSAGE_ACCESS_REVOKED"},
		"all revoked": {func(message, _ string) { o.As("author").RevokeAll(message) }, "403 SHARED_MESSAGE_ACCESS_REVOKED"},
		"expired":     {func(_, _ string) { o.Clock.Advance(time.Hour) }, "403 SHARED_MESSAGE_EXPIRED"},
		"erased":      {func(message, _ string) { o.DeleteMessage(message) }, "404 MESSAGE_NOT_FOUND"},
		"blocked":     {func(message, _ string) { o.PutPolicy(message, fields{"public_links": "off"}) }, "403 BLOCKED_BY_POLICY"},
	} {
		o.PutMessage(name, fields{"creator_id": "author", "channel_ids": []string{"team"}, "workspace_ids": []string{name}, "text": memoText})
		terms := fields{"end_access_at": o.Clock.In(time.Hour)}
		c.end(name, o.withKey("sharer", name).Link(name, terms))
		o.writesNothing(func() { assert.Equal(t, c.want, outcomeOf(o.withKey("sharer", name).Create(name, terms)), name) })
	}
}

func TestAKeysRecordHoldsThePasswordOnlyAsTheSharesOwnSlowHash(t *testing.T) {
	o := newOffice(t)
	o.As("sharer").Link(memo)
	assert.Empty(t, append(o.storedWith("idempotency"), o.storedWith(`"nonce":"`+o.listed("sharer", "")[0])...), "with no key")

	var fingerprints []any
	for _, password := range []string{memoPassword, "another one"} {
		link := o.withKey("sharer", "my key: "+password).Link(memo, fields{"password": password})
		stored := o.storedWith(`"nonce":"` + link)
		require.Len(t, stored, 2, "the share and the record")
		assert.Equal(t, stored[0]["password"], stored[1]["password"])
		assert.Empty(t, o.storedWith(password))
		for _, item := range stored {
			if item["pk"] == "idempotency/sharer" {
				assert.EqualValues(t, o.Clock.Now().Add(day).Unix()+1, item["ttl"])
				fingerprints = append(fingerprints, item["fingerprint"])
			}
		}
	}
	require.Len(t, fingerprints, 2)
	assert.Equal(t, fingerprints[0], fingerprints[1], "it does not depend on the password")
}
