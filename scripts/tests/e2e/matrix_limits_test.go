package e2e

import (
	"cmp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// Which shares a limit allows, alike to make, change, open and list. The memo is in "acme" and "annex". A forward is
// the sharer's, and its column names its carrier's workspaces.
var whatIsLimited = parseGrid(`
	.                        sharers-link authors-link none    acme    annex,acme partner acme,partner
	forwards-allowed         ok           ok           ok      ok      ok         ok      ok
	forwards-same_workspace  ok           ok           blocked ok      ok         blocked blocked
	forwards-off             ok           ok           blocked blocked blocked    blocked blocked
	by-readers               ok           ok           ok      ok      ok         ok      ok
	by-author                blocked      ok           blocked blocked blocked    blocked blocked
	by-nobody                blocked      blocked      blocked blocked blocked    blocked blocked
`)

// What by-message-ids says of the memo, which has a public link and a forward: the number of its live shares.
var whoIsToldOfShares = parseGrid(`
	.               expired guest sharer author host
	live            401     0     0      2      2
	by-nobody       401     0     0      0      0
	marked-deleted  401     0     0      0      0
	deleted         401     0     0      0      0
	sharer-erased   401     0     0      0      0
	author-erased   401     0     0      0      0
`)

// Who lists a deleted memo's shares. A plus asks for the inactive ones too.
var whoListsAfterADeletion = parseGrid(`
	.                      expired+ sharer+ author+ host host+
	marked-deleted         401      gone    gone    none all
	deleted                401      gone    gone    gone all
	all-revoked+deleted    401      gone    gone    gone all
	author-erased          401      gone    gone    none all
	author-erased+relayed  401      gone    gone    gone all
`)

// limitedTerms gives the maker and the terms of a share for a column of whatIsLimited.
func (o office) limitedTerms(column string) (maker string, terms fields) {
	o.t.Helper()
	if maker, isLink := strings.CutSuffix(column, "s-link"); isLink {
		return maker, testbed.Only("user", "guest")
	}
	carrier := o.carrier("sharer")
	if column != "none" {
		o.amend(carrier, fields{"workspace_ids": strings.Split(column, ",")})
	}
	return "sharer", forwardInto(carrier)
}

func TestMatrixOfLimits(t *testing.T) {
	whatIsLimited.eachRow(t, func(o office, state string) {
		o.amend(memo, fields{"workspace_ids": []string{"acme", "annex"}})
		guest, shares := o.callerNamed("guest"), map[string]matrixShare{}
		for _, column := range whatIsLimited.columns {
			maker, terms := o.limitedTerms(column)
			shares[column] = matrixShare{kind: column, id: o.As(maker).Link(memo, terms), terms: terms}
			guest.Get(o.Path(shares[column].id)).Want(200) // so that whatever is cached is warm
		}
		o.bringInto(state, nil)

		live, all := map[string]any{}, map[string]any{}
		for column, share := range shares {
			cell := whatIsLimited.at(state, column)
			o.knock(v3Door, share, guest, cell)
			if all[share.id] = "policy"; cell == "ok" {
				live[share.id], all[share.id] = nil, nil
			}
		}
		assert.Equal(o.t, live, o.blockers("author", ""))
		assert.Equal(o.t, all, o.blockers("host", "?include_inactive=true"))

		for column, share := range shares {
			maker, terms := o.limitedTerms(column)
			refusal := matrixRefusals[whatIsLimited.at(state, column)]
			o.attempt(maker, cmp.Or(refusal, "201"), func(c testbed.Client) *testbed.Reply { return c.Create(memo, terms) })
			if share.restricted() {
				o.attempt(maker, cmp.Or(refusal, "200"), func(c testbed.Client) *testbed.Reply {
					return c.Put(o.Path(share.id, "access"), testbed.Only("user", "guest", "outsider"))
				})
				o.attemptPatch(maker, cmp.Or(refusal, "200"), share.id, fields{"add": matrixUsers("colleague")})
			}
		}

		o.bringInto("by-readers+forwards-allowed", nil)
		for _, share := range shares {
			o.knock(v3Door, share, guest, "ok")
		}
	})
}

// blockers gives the blocked_by of each share in the memo's list.
func (o office) blockers(actor, query string) map[string]any {
	o.t.Helper()
	var listing struct {
		Results []fields `json:"results"`
	}
	o.callerNamed(actor).Get(o.Path("shared-links", memo) + query).Want(200).Decode(&listing)
	blockers := map[string]any{}
	for _, share := range listing.Results {
		blockers[share["_id"].(string)] = share["blocked_by"]
	}
	return blockers
}

func TestMatrixOfSummaries(t *testing.T) {
	whoIsToldOfShares.eachRow(t, func(o office, state string) {
		o.bringInto(state, o.sharesOfKinds([]string{"public", "forward"}))
		for _, actor := range whoIsToldOfShares.columns {
			cell := whoIsToldOfShares.at(state, actor)
			reply := o.callerNamed(actor).Post(o.Path("by-message-ids"), fields{"message_ids": []string{memo}})
			if refusal, refused := matrixRefusals[cell]; refused {
				assert.Equal(o.t, refusal, outcomeOf(reply), actor)
				continue
			}
			assert.Len(o.t, shareIDsAt(reply.Want(200), "0.sharelinks"), int(cell[0]-'0'), actor)
			assert.Equal(o.t, cell != "0", reply.Field("0.is_public_shared"), actor)
		}
	})
}

func TestMatrixOfListingAfterADeletion(t *testing.T) {
	whoListsAfterADeletion.eachRow(t, func(o office, state string) {
		shares := o.sharesOfKinds(managedKinds)
		o.bringInto(state, shares)
		for _, column := range whoListsAfterADeletion.columns {
			actor, inactive := strings.CutSuffix(column, "+")
			path := o.Path("shared-links", memo)
			if inactive {
				path += "?include_inactive=true"
			}
			switch cell, reply := whoListsAfterADeletion.at(state, column), o.callerNamed(actor).Get(path); cell {
			case "none":
				assert.Empty(o.t, shareIDsAt(reply.Want(200), "results"), column)
			case "all":
				assert.ElementsMatch(o.t, []string{shares[0].id, shares[1].id}, shareIDsAt(reply.Want(200), "results"), column)
				assert.Contains(o.t, string(reply.Body), shares[1].carrier, "the bubble to clear")
				assert.NotContains(o.t, string(reply.Body), memoText)
			default:
				assert.Equal(o.t, matrixRefusals[cell], outcomeOf(reply), column)
			}
		}
	})
}
