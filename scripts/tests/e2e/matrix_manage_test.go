package e2e

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// Who sees a live share in the memo's list. One that has ended is listed only to those marked owner,
// and only with include_inactive.
var whoLists = parseGrid(`
	.         expired guest     teammate insider sharer host
	public    401     forbidden shown    shown   owner  owner
	group     401     forbidden hidden   shown   owner  owner
	forward   401     forbidden hidden   shown   owner  owner
	password  401     forbidden hidden   hidden  owner  owner
`)

var whoUpdates = parseGrid(`
	.                      expired host      author    sharer
	expired                401     forbidden forbidden 200
	revoked                401     forbidden forbidden revoked
	sharer-erased          401     forbidden forbidden forbidden
	author-erased          401     forbidden forbidden gone
	sharer-erased+relayed  401     unknown   unknown   unknown
`)

var whoRevokesOne = parseGrid(`
	.        expired insider   sharer author host
	live     401     forbidden 204    204    204
	revoked  401     forbidden 204    204    204
`)

var whoRevokesAll = parseGrid(`
	.                      expired sharer    host author
	live                   401     forbidden 204  204
	all-revoked            401     forbidden 204  204
	deleted                401     gone      gone gone
	author-erased          401     forbidden 204  forbidden
	author-erased+relayed  401     gone      gone gone
`)

var whoCreates = parseGrid(`
	.              expired host      guest     teammate
	all-revoked    401     forbidden forbidden 201
	deleted        401     gone      gone      gone
	author-erased  401     gone      gone      gone
`)

// Who revokes one of the sharer's shares after an erasure.
var whoRevokesAfterAnErasure = parseGrid(`
	.                      sharer    author    host
	sharer-erased          forbidden 204       204
	sharer-erased+relayed  unknown   unknown   unknown
	author-erased          204       forbidden 204
	author-erased+relayed  204       forbidden 204
`)

// Who may ask about the sharer's link, and who may erase the sharer.
var whoExplainsAndErases = parseGrid(`
	.        anonymous expired ticket outsider  guest     sharer    author    host
	explain  401       401     401    forbidden forbidden forbidden forbidden 200
	erase    401       401     401    forbidden forbidden forbidden forbidden 202
`)

var managedKinds = []string{"users+password", "forward"}

func (o office) sharesOfKinds(kinds []string) (shares []matrixShare) {
	o.t.Helper()
	for _, kind := range kinds {
		shares = append(shares, o.shareOfKind(kind))
	}
	return shares
}

// attempt holds a request against a cell of the matrix. One that is refused must write nothing.
func (o office) attempt(actor, cell string, send func(testbed.Client) *testbed.Reply) {
	o.t.Helper()
	before := o.writes.Load()
	reply := send(o.callerNamed(actor).Client)
	assert.Equal(o.t, cmp.Or(matrixRefusals[cell], cell), outcomeOf(reply), "%s: %s", actor, reply)
	assert.Equal(o.t, "no-store", reply.Header.Get("Cache-Control"), "%s: %s", actor, reply)
	if reply.Status >= 400 {
		assert.Equal(o.t, before, o.writes.Load(), "%s was refused, yet wrote: %s", actor, reply)
	}
}

func (g grid) eachRow(t *testing.T, test func(o office, row string)) {
	t.Parallel()
	for _, row := range g.rows {
		t.Run(row, func(t *testing.T) { test(newOffice(t), row) })
	}
}

func TestMatrixOfListing(t *testing.T) {
	t.Parallel()
	for _, state := range []string{"live", "revoked", "all-revoked", "all-revoked+relayed", "expired"} {
		t.Run(state, func(t *testing.T) {
			o := newOffice(t)
			shares := o.sharesOfKinds(whoLists.rows)
			o.bringInto(state, shares)
			for _, actor := range whoLists.columns {
				o.listSharesAgrees(actor)
				for _, query := range []string{"", "?include_inactive=true"} {
					reply := o.callerNamed(actor).Get(o.Path("shared-links", memo) + query)
					if refusal, refused := matrixRefusals[whoLists.at("public", actor)]; refused {
						assert.Equal(t, refusal, outcomeOf(reply), actor)
						continue
					}
					var want []string
					audiences := 0
					for _, share := range shares {
						cell := whoLists.at(share.kind, actor)
						if cell == "hidden" || state != "live" && (cell != "owner" || query == "") {
							continue
						}
						if want = append(want, share.id); cell == "owner" && share.restricted() {
							audiences++
						}
					}
					assert.ElementsMatch(t, want, shareIDsAt(reply.Want(200), "results"), actor+query)
					assert.EqualValues(t, len(want), reply.Field("total_results"), actor+query)
					assert.Equal(t, audiences, strings.Count(string(reply.Body), `"specified_access"`), actor+query)
				}
			}
		})
	}
}

func TestMatrixOfUpdating(t *testing.T) {
	whoUpdates.eachRow(t, func(o office, state string) {
		link, public := o.shareOfKind("users+password"), o.shareOfKind("public")
		o.bringInto(state, []matrixShare{link, public})
		for _, actor := range whoUpdates.columns {
			o.attempt(actor, whoUpdates.at(state, actor), func(c testbed.Client) *testbed.Reply {
				return c.Put(o.Path(link.id, "access"), testbed.Only("user", "outsider"))
			})
			cell := whoUpdates.at(state, actor)
			o.attemptPatch(actor, cell, link.id, fields{"add": matrixUsers("colleague")})
			if cell == "200" { // nobody else learns that the link is public
				cell = "400 VALIDATION_FAILED"
			}
			o.attemptPatch(actor, cell, public.id, fields{"remove": matrixUsers("guest")})
		}
	})
}

func TestMatrixOfRevokingOne(t *testing.T) {
	whoRevokesOne.eachRow(t, func(o office, state string) {
		targets := map[string][]matrixShare{"sharer": o.sharesOfKinds(managedKinds), "author": o.sharesOfKinds(managedKinds), "host": o.sharesOfKinds(managedKinds)}
		all := slices.Concat(targets["sharer"], targets["author"], targets["host"])
		o.bringInto(state, all)
		for _, actor := range whoRevokesOne.columns {
			shares, own := targets[actor]
			if !own {
				shares = targets["sharer"]
			}
			o.attemptTool(actor, whoRevokesOne.forTool(state, actor, "insider"), "revoke_shares", fields{"link": shares[0].id})
			for _, share := range shares {
				o.attempt(actor, whoRevokesOne.at(state, actor), func(c testbed.Client) *testbed.Reply {
					return c.Put(o.Path("revoke-access"), fields{"share_link_id": share.id})
				})
			}
		}
		for _, share := range all {
			assert.Equal(o.t, matrixRefusals[whatEnded.at("revoked", share.kind)], outcomeOf(o.As("author").Get(o.Path(share.id))))
		}
	})
}

func TestMatrixOfRevokingAfterAnErasure(t *testing.T) {
	whoRevokesAfterAnErasure.eachRow(t, func(o office, state string) {
		shares := o.sharesOfKinds(managedKinds)
		o.bringInto(state, shares)
		for _, actor := range whoRevokesAfterAnErasure.columns {
			if actor != "host" {
				o.attemptTool(actor, whoRevokesAfterAnErasure.at(state, actor), "revoke_shares", fields{"link": shares[0].id})
			}
			for _, share := range shares {
				o.attempt(actor, whoRevokesAfterAnErasure.at(state, actor), func(c testbed.Client) *testbed.Reply {
					return c.Put(o.Path("revoke-access"), fields{"share_link_id": share.id})
				})
			}
		}
	})
}

func TestMatrixOfExplainingAndErasing(t *testing.T) {
	whoExplainsAndErases.eachRow(t, func(o office, action string) {
		link := o.shareOfKind("users")
		callers := o.callersOf(link, whoExplainsAndErases.columns)
		for _, actor := range whoExplainsAndErases.columns {
			o.As("guest").Get(o.Path(link.id)).Want(200)
			o.attempt(actor, whoExplainsAndErases.at(action, actor), func(c testbed.Client) *testbed.Reply {
				query := "?ticket=" + callers[actor].ticket
				if action == "erase" {
					return c.Delete("/directory/users/sharer" + query)
				}
				return c.Get("/directory/shares/" + link.id + query)
			})
		}
		assert.Equal(o.t, map[string]string{"explain": "200", "erase": matrixRefusals["unknown"]}[action], outcomeOf(o.As("guest").Get(o.Path(link.id))))
	})
}

func TestMatrixOfRevokingAll(t *testing.T) {
	whoRevokesAll.eachRow(t, func(o office, state string) {
		o.bringInto(state, o.sharesOfKinds(managedKinds))
		for _, actor := range whoRevokesAll.columns {
			o.attemptTool(actor, whoRevokesAll.forTool(state, actor, "sharer"), "revoke_shares", fields{"shared_message_id": memo})
			o.attempt(actor, whoRevokesAll.at(state, actor), func(c testbed.Client) *testbed.Reply {
				return c.Put(o.Path("revoke-access"), fields{"shared_message_id": memo})
			})
		}
	})
}

func TestMatrixOfCreating(t *testing.T) {
	whoCreates.eachRow(t, func(o office, state string) {
		o.bringInto(state, o.sharesOfKinds([]string{"users", "forward"}))
		for _, actor := range whoCreates.columns {
			cell, carrier := whoCreates.at(state, actor), o.carrier(actor)
			o.attempt(actor, cell, func(c testbed.Client) *testbed.Reply { return c.Create(memo) })
			o.attemptTool(actor, cell, "share_message", fields{"shared_message_id": memo, "access_type": "public"})
			o.attempt(actor, cell, func(c testbed.Client) *testbed.Reply {
				return c.Post("/simplified"+o.Path(), overlaid(forwardInto(carrier), fields{"shared_message_id": memo}))
			})
		}
	})
}

func TestMembershipIsJudgedAtEachRequest(t *testing.T) {
	o := newOffice(t)
	shares := o.sharesOfKinds([]string{"channel", "workspace", "group", "forward"})
	want := func(outcome string) {
		t.Helper()
		for _, share := range shares {
			assert.Equal(t, outcome, outcomeOf(o.As("guest").Get(o.Path(share.id))), share.kind)
		}
	}
	setGuest := func(member bool) {
		o.SetMembers("channel", "guests", member, "guest")
		o.SetMembers("workspace", "partner", member, "guest")
	}
	want("200")
	setGuest(false)
	want(matrixRefusals["denied"])
	setGuest(true)
	want("200")

	o.Leave("team", "sharer")
	want("200")
	o.As("sharer").Get(o.Path(shares[0].id)).Want(200)

	shares = shares[2:]
	o.PutGroup("partners", "empty")
	o.PutMessage(shares[1].carrier, fields{"creator_id": "sharer", "channel_ids": []string{"team"}})
	want(matrixRefusals["denied"])
	moved := o.As("teammate").Get(o.Path(shares[1].id)).Want(200)
	assert.Equal(t, "guests", moved.Text("channel_id"), "the carrier's first channel when the forward was made")
}
