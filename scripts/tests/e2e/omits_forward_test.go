package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

const omissionNotice = "carries a forward of another message"

func TestAShareOfACarrierSaysThatItLeavesTheForwardOut(t *testing.T) {
	o := newOffice(t)
	carrier := o.carrier("sharer")
	earlier := o.As("guest").Link(carrier)
	assert.NotContains(t, o.Anonymous().Get(o.Path(earlier)).JSON(), "omits_forward")
	assert.NotContains(t, string(o.Anonymous().Get("/s/"+earlier).Body), omissionNotice)

	inner := o.As("sharer").Create(memo, forwardInto(carrier)).Want(201)
	assert.NotContains(t, inner.JSON(), "omits_forward")
	o.PutMessage(carrier, fields{"creator_id": "sharer", "channel_ids": []string{"guests"}, "text": "An edit keeps the mark"})
	outer := o.As("guest").Create(carrier, forwardInto(o.carrier("guest"))).Want(201)

	replies := []*testbed.Reply{outer}
	for _, id := range []string{earlier, outer.Text("_id")} {
		for _, shape := range []string{"", "/v3", "/v6"} {
			replies = append(replies, o.As("guest").Get(shape+o.Path(id)).Want(200))
		}
		assert.Equal(t, true, o.previewOf("guest", id)["omits_forward"])
		assert.NotContains(t, o.As("guest").Get("/simplified"+o.Path(id)).Want(200).JSON(), "omits_forward", "its clients refuse new keys")
	}
	for _, reply := range replies {
		assert.Equal(t, true, reply.Field("omits_forward"), reply)
	}
	for _, query := range []string{"", "?embed=1"} {
		page := o.Anonymous().Get("/s/" + earlier + query).Want(200)
		assert.Contains(t, string(page.Body), omissionNotice)
		replies = append(replies, page)
	}
	for _, reply := range replies {
		assert.NotContains(t, string(reply.Body), inner.Text("_id"))
		assert.NotContains(t, string(reply.Body), memoText)
	}
	o.As("guest").Create(memo).Want(403, "FORBIDDEN")
}

func TestImportedAndMergedForwardsMarkTheirCarriersAndRefusedOnesDoNot(t *testing.T) {
	o := newOffice(t)
	imported, refused := o.carrier("sharer"), o.carrier("guest")
	links := map[string]any{o.As("guest").Link(imported): true, o.As("guest").Link(refused): nil}
	past := o.fork()

	o.importShares(oldShare("an-imported-forward", forwardInto(imported))).Want(204)
	o.As("guest").Create(memo, forwardInto(refused)).Want(403)
	o.As("sharer").Create(memo, forwardInto(refused)).Want(403)
	past.mergeFrom(o)
	for link, want := range links {
		assert.Equal(t, want, o.Anonymous().Get(o.Path(link)).Want(200).Field("omits_forward"))
		assert.Equal(t, want, past.Anonymous().Get(o.Path(link)).Want(200).Field("omits_forward"))
	}
}
