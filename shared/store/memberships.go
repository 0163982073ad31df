package store

import (
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

type membershipItem struct {
	header
	Member bool `dynamodbav:"member"`
}

func membershipKey(user base.UserID, place model.Place) key {
	return key{partition(userKind, user), string(place.Type) + "/" + string(place.ID)}
}

// MemberOf implements model.Store.
func (t *Table) MemberOf(ctx context.Context, user base.UserID, places []model.Place) (map[model.Place]bool, error) {
	keys := converted(places, func(place model.Place) key { return membershipKey(user, place) })
	items, err := t.memberships(ctx, user, keys)
	if err != nil {
		return nil, err
	}
	memberOf := map[model.Place]bool{}
	for i, k := range keys {
		if items[k] != nil {
			membership, err := decode[membershipItem](items[k])
			if err != nil {
				return nil, err
			}
			memberOf[places[i]] = membership.Member
		}
	}
	return memberOf, nil
}

// memberships reads the given keys, or queries the user's whole partition if they exceed one batch. Each key costs
// a read unit even if it finds nothing, while a Query reads dozens of items for one.
func (t *Table) memberships(ctx context.Context, user base.UserID, keys []key) (map[key]attributes, error) {
	if len(keys) <= batchKeys {
		return t.get(ctx, keys...)
	}
	items := map[key]attributes{}
	err := t.eachIn(ctx, partition(userKind, user), func(item attributes) error {
		items[keyIn(item)] = item
		return nil
	})
	return items, err
}

// ChangeMembership implements model.Store. A removal stays as an item, to keep its version.
func (t *Table) ChangeMembership(ctx context.Context, change model.MembershipChange) error {
	w := newWrite().set("#format = ?, #member = ?", format, *change.Member).atVersion(change.Version, !*change.Member)
	return ignoringConflict(t.apply(ctx, membershipKey(change.User, change.Place), w))
}

type groupItem struct {
	header
	Workspaces []base.WorkspaceID `dynamodbav:"workspace_ids,omitempty"`
	Version    *model.Version     `dynamodbav:"version,omitempty"`
	Revision   int64              `dynamodbav:"revision"`
}

func decodeGroup(raw attributes) (*model.Group, error) {
	item, err := decode[groupItem](raw)
	return &model.Group{Workspaces: item.Workspaces, Version: item.Version, Revision: item.Revision}, err
}

// SaveGroup implements model.Store.
func (t *Table) SaveGroup(ctx context.Context, id base.GroupID, next model.Group) error {
	item := groupItem{headerOf(keyOf(groupKind, id)), next.Workspaces, next.Version, next.Revision}
	return t.put(ctx, item, newWrite().whenBefore("#revision", next.Revision))
}
