package store

import (
	"context"

	"sharelinks/shared/sharing"
)

type policiesItem struct {
	header
	Policies map[sharing.WorkspaceID]policy `dynamodbav:"policies"`
	Full     bool                           `dynamodbav:"full,omitempty"`
	Revision int64                          `dynamodbav:"revision"`
}

type policy struct {
	PublicLinks sharing.PublicLinks `dynamodbav:"public_links"`
	MaxLinkDays int64               `dynamodbav:"max_link_days,omitempty"`
	Version     *sharing.Version    `dynamodbav:"version,omitempty"`
}

func decodePolicies(raw attributes) (*sharing.PolicySet, error) {
	item, err := decode[policiesItem](raw)
	set := &sharing.PolicySet{Policies: map[sharing.WorkspaceID]sharing.Policy{}, Full: item.Full, Revision: item.Revision}
	for workspace, stored := range item.Policies {
		set.Policies[workspace] = sharing.Policy(stored)
	}
	return set, err
}

// SavePolicies implements sharing.ControlStore.
func (t *Table) SavePolicies(ctx context.Context, id sharing.PolicySetID, next sharing.PolicySet) error {
	item := policiesItem{headerOf(keyOf(policyKind, id)), map[sharing.WorkspaceID]policy{}, next.Full, next.Revision}
	for workspace, given := range next.Policies {
		item.Policies[workspace] = policy(given)
	}
	return t.put(ctx, item, newWrite().whenBefore("#revision", next.Revision))
}
