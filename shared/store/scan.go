package store

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// keySeparator joins a key's halves in a Scan's position. No id holds a control character.
const keySeparator = "\n"

func (k key) position() model.Position { return model.Position(k.Partition + keySeparator + k.Sort) }

// maxKeyBytes is DynamoDB's limit on a sort key.
const maxKeyBytes = 1024

func (f features) Scan(ctx context.Context, after model.Position, limit int) (none model.Page[model.ScannedItem], err error) {
	input := &dynamodb.ScanInput{TableName: &f.table.name, ConsistentRead: new(true), Limit: new(int32(limit))} //nolint:gosec // a page's size
	if after != "" {
		partition, sort, _ := strings.Cut(string(after), keySeparator)
		if partition == "" || sort == "" || len(after) > maxKeyBytes {
			return none, base.ErrBadCursor
		}
		input.ExclusiveStartKey = key{partition, sort}.attributes()
	}
	output, err := f.table.client.Scan(ctx, input)
	if err != nil {
		return none, outcome(err)
	}
	var next model.Position
	if len(output.LastEvaluatedKey) > 0 {
		next = keyIn(output.LastEvaluatedKey).position()
	}
	return pageOf(output.Items, next, decodeScanned)
}

// decodeScanned fails on a kind of item that it does not know, so that an export never leaves one out unnoticed.
func decodeScanned(raw attributes) (item model.ScannedItem, err error) {
	k := keyIn(raw)
	item.Position = k.position()
	prefix, id := k.split()
	switch isMain := k.Sort == string(prefix); {
	case prefix == messageKind && isMain:
		item.Message, err = decodeMessage(raw)
	case prefix == shareKind:
		if item.Share, err = decodeShare(raw); err == nil {
			item.Ready.Views, err = unrecordedViews(raw)
		}
	case prefix == viewsKind && isMain:
		item.Ready.Views, err = unrecordedViews(raw)
	case prefix == viewsKind:
		var view viewItem
		view, err = decode[viewItem](raw)
		item.Ready.Views = []model.ExportedView{exportedView(id, view.record())}
	case prefix == userKind && isMain:
		item.Ready.Users, err = exportedUsers(raw)
	case prefix == userKind:
		var membership *model.Membership
		membership, err = decodeMembership(raw)
		item.Ready.Memberships = []model.Membership{*membership}
	case prefix == groupKind:
		var group *model.Group
		group, err = decodeGroup(raw)
		item.Ready.Groups = []model.ExportedGroup{{ID: base.GroupID(id), Workspaces: group.Workspaces, Version: group.Version}}
	case prefix == policyKind:
		item.Ready.Policies, err = exportedPolicies(raw)
	case prefix == messageKind, prefix == contentKind: // a roster follows from the shares, and parts are read with their message
	case prefix == guessesKind, prefix == idempotencyKind: // these lapse within a day
	default:
		err = unreadable(fmt.Errorf("this release knows no item of the kind %q", prefix))
	}
	return item, err
}

func exportedView(shareID string, view model.ViewRecord) model.ExportedView {
	return model.ExportedView{ShareID: base.ShareID(shareID), ViewRecord: view, KeepUntil: view.KeepUntil}
}

func unrecordedViews(raw attributes) ([]model.ExportedView, error) {
	counter, err := decode[counterItem](raw)
	return converted(counter.Unrecorded, func(u unrecorded) model.ExportedView { return exportedView(counter.id(), u.record()) }), err
}

func exportedUsers(raw attributes) ([]model.ExportedUser, error) {
	user, err := decodeUser(raw)
	latest := model.LatestLinksRevocation(user)
	return []model.ExportedUser{{
		ID: user.ID, Status: model.StatusOf(user), Version: user.Version, LinksRevokedAt: latest.At, LinksRevokedBy: latest.Actor,
	}}, err
}

func exportedPolicies(raw attributes) ([]model.ExportedPolicy, error) {
	set, err := decodePolicies(raw)
	return converted(slices.Sorted(maps.Keys(set.Policies)), func(workspace base.WorkspaceID) model.ExportedPolicy {
		policy := set.Policies[workspace]
		exported := model.ExportedPolicy{Workspace: workspace, PublicLinks: policy.PublicLinks, Version: policy.Version}
		if policy.MaxLinkDays != 0 {
			exported.MaxLinkDays = &policy.MaxLinkDays
		}
		return exported
	}), err
}
