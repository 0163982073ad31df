package e2e

import (
	"context"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/bench/meter"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

// The handlers go past package sharing, so these tests are what shows that it leads to the right use cases.

func codeOf(err error) sharing.Code { return sharing.ErrorOf(err).Code }

func publicLinkTo(message sharing.MessageID) sharing.NewShare {
	return sharing.NewShare{Terms: sharing.Terms{SharedMessageID: message, Type: sharing.Link, Access: sharing.Public}}
}

func TestAGoProgramTakesAShareThroughItsLife(t *testing.T) {
	t.Parallel()
	bed := newCostBed(t)
	service, ctx, author, guest := bed.Service, t.Context(), sharing.Caller{User: "author"}, sharing.Visitor{User: "teammate"}
	made, err := service.CreateOnce(ctx, author, "key", publicLinkTo("message"))
	require.NoError(t, err)
	id := made.Share.ID

	preview, err := service.Preview(ctx, id)
	require.NoError(t, err)
	assert.Equal(t, sharing.UserID("author"), preview.Message.Author)
	reading, err := service.ReadWithChannelAccess(ctx, id, guest)
	require.NoError(t, err)
	assert.True(t, reading.CanReadOriginal)

	played, err := service.AudioURL(ctx, id, guest, testbed.AudioID, false)
	require.NoError(t, err)
	assert.NotContains(t, played, "attachment")
	saved, err := service.AudioDownloadURL(ctx, id, guest, testbed.AudioID, false)
	require.NoError(t, err)
	assert.Contains(t, saved, "attachment")
	file, err := service.AttachmentURL(ctx, id, guest, testbed.FileID)
	require.NoError(t, err)
	assert.Contains(t, file, "X-Amz-Signature")

	pass, err := service.Open(ctx, id, guest, "", "")
	require.NoError(t, err)
	require.NoError(t, service.ReportProgress(ctx, id, pass.Ticket, sharing.Progress{Heard: new(sharing.Millis(5))}))
	views, err := service.ListViews(ctx, author, id, sharing.ViewFilter{Limit: 10})
	require.NoError(t, err)
	require.Len(t, views.Views, 1)
	assert.EqualValues(t, 5, views.Views[0].HeardMS)
	summaries, err := service.Summaries(ctx, "author", sharing.SummaryQuery{MessageIDs: []sharing.MessageID{"message"}})
	require.NoError(t, err)
	assert.True(t, summaries[0].IsPublic)

	require.NoError(t, service.RevokeAs(ctx, sharing.Caller{User: "admin", Host: true}, sharing.RevokeRequest{SharedMessageID: new(sharing.MessageID("message"))}))
	_, err = service.Read(ctx, id, guest)
	assert.Equal(t, sharing.CodeLinkRevoked, codeOf(err))
	require.NoError(t, service.SweepRevoked(ctx, bed.EventsOf(sharing.SharesRevoked)[0]))
	assert.Len(t, bed.EventsOf(sharing.ShareRevoked), 1)
	drained, err := service.DrainOutbox(ctx)
	require.NoError(t, err)
	assert.NoError(t, drained.Setback)
}

func TestTheDeprecatedMethodsActAsAPlainUser(t *testing.T) {
	t.Parallel()
	bed := newCostBed(t)
	service, ctx := bed.Service, t.Context()
	_, err := service.Create(ctx, "outsider", publicLinkTo("message"))
	assert.Equal(t, sharing.CodeForbidden, codeOf(err))
	made, err := service.Create(ctx, "teammate", publicLinkTo("message"))
	require.NoError(t, err)

	audience := sharing.Audience{{Type: sharing.Users, IDs: []sharing.AudienceID{"guest"}}}
	changed, err := service.UpdateAccess(ctx, "teammate", made.Share.ID, sharing.AccessChange{Access: sharing.Specified, Audience: audience})
	require.NoError(t, err)
	assert.Equal(t, audience, changed.Audience)
	listing, err := service.List(ctx, "author", "message", sharing.ListFilter{Page: 1, Limit: 10})
	require.NoError(t, err)
	assert.Equal(t, []sharing.ShareView{changed}, listing.Shares)
	own, err := service.ListOwn(ctx, "teammate", sharing.OwnFilter{Limit: 10})
	require.NoError(t, err)
	assert.Equal(t, listing.Shares, own.Shares)

	assert.Equal(t, sharing.CodeForbidden, codeOf(service.Revoke(ctx, "guest", sharing.RevokeRequest{ShareID: &changed.ID})))
	require.NoError(t, service.Revoke(ctx, "teammate", sharing.RevokeRequest{ShareID: &changed.ID}))
	bed.As("guest").Get(bed.Path(string(changed.ID))).Want(http.StatusForbidden)
}

func TestAGoProgramKeepsTheDirectory(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	service, ctx := bed.Service, t.Context()
	record := sharing.MessageRecord{ID: "m", Author: "author", Content: sharing.Content{Text: "Hello", Workspaces: []sharing.WorkspaceID{"acme"}}}
	_, err := service.ReplaceMessage(ctx, record)
	assert.Equal(t, sharing.CodePreconditionFailed, codeOf(err))
	assert.Equal(t, err, service.RequireHere(ctx, "m"))
	_, err = service.PutMessage(ctx, record)
	require.NoError(t, err)
	stored, err := service.GetMessage(ctx, "m")
	require.NoError(t, err)
	assert.Equal(t, "Hello", stored.Text)
	upload, err := service.CreateUpload(ctx, sharing.NewUpload{MIMEType: "audio/mpeg"})
	require.NoError(t, err)
	assert.Contains(t, upload.URL, upload.Key)

	link := bed.Path(bed.As("author").Link("m", testbed.Only(sharing.WorkspaceGroups, "region")))
	joined := sharing.MembershipChange{User: "guest", Place: sharing.Place{Type: sharing.WorkspacePlace, ID: "north"}, Member: new(true)}
	require.NoError(t, service.ChangeMemberships(ctx, sharing.MembershipBatch{Changes: []sharing.MembershipChange{joined}}))
	require.NoError(t, service.PutGroup(ctx, "region", sharing.Group{Workspaces: []sharing.WorkspaceID{"north"}}))
	bed.As("guest").Get(link).Want(http.StatusOK)
	require.NoError(t, service.PutUser(ctx, "guest", sharing.UserChange{Status: sharing.UserSuspended}))
	bed.As("guest").Get(link).Want(http.StatusForbidden)
	require.NoError(t, service.PutPolicy(ctx, "acme", sharing.PolicyChange{PublicLinks: new(sharing.PublicOff)}))
	_, err = service.CreateAs(ctx, sharing.Caller{User: "author"}, publicLinkTo("m"))
	assert.Equal(t, sharing.CodeBlockedByPolicy, codeOf(err))
	require.NoError(t, service.DeleteMessage(ctx, "m"))
	bed.As("author").Get(link).Want(http.StatusNotFound)
}

// auditedStore notes the shares that are added, as a program that wraps the store might.
type auditedStore struct {
	sharing.Store
	added *[]sharing.ShareID
}

func (s auditedStore) AddShare(ctx context.Context, share *sharing.Share) error {
	*s.added = append(*s.added, share.ID)
	return s.Store.AddShare(ctx, share)
}

func TestAWrappedStoreSeesEveryShareAndKeepsItsFeatures(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	plain, wrapped := newMeteredInstance(bed).withKeys(), newMeteredInstance(bed).withKeys()
	var added []sharing.ShareID
	wrapped.Service.Store = auditedStore{wrapped.Service.Store, &added}

	costs := func(instance meteredInstance, message string) (link string, firstLink, pushOfErased meter.Usage) {
		bed.PutMessage(message, testbed.JSON{"creator_id": "author"})
		link = instance.As("author").Link(message)
		firstLink = instance.Take()
		bed.DeleteMessage(message)
		instance.Host().Put(testbed.MessagePath(message), testbed.JSON{"creator_id": "author"}).Want(http.StatusNotFound)
		return link, firstLink, instance.Take()
	}
	_, wantLink, wantPush := costs(plain, "one")
	link, gotLink, gotPush := costs(wrapped, "two")
	assert.Equal(t, []sharing.ShareID{sharing.ShareID(link)}, added)
	assert.Equal(t, wantLink, gotLink, "the roster's entry is written once, and early")
	assert.Equal(t, wantPush, gotPush)
	assert.Equal(t, 1, gotPush.Calls[meter.Query], "it looks for content that was left behind")
}
