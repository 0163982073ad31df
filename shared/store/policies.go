package store

import (
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

type policiesItem struct {
	header
	Policies map[base.WorkspaceID]policy `dynamodbav:"policies"`
	Full     bool                        `dynamodbav:"full,omitempty"`
	Revision int64                       `dynamodbav:"revision"`
}

type policy struct {
	PublicLinks model.PublicLinks `dynamodbav:"public_links"`
	MaxLinkDays int64             `dynamodbav:"max_link_days,omitempty"`
	Version     *model.Version    `dynamodbav:"version,omitempty"`
}

func decodePolicies(raw attributes) (*model.PolicySet, error) {
	item, err := decode[policiesItem](raw)
	set := &model.PolicySet{Policies: map[base.WorkspaceID]model.Policy{}, Full: item.Full, Revision: item.Revision}
	for workspace, stored := range item.Policies {
		set.Policies[workspace] = model.Policy(stored)
	}
	return set, err
}

// SavePolicies implements model.ControlStore.
func (t *Table) SavePolicies(ctx context.Context, id model.PolicySetID, next model.PolicySet) error {
	item := policiesItem{headerOf(keyOf(policyKind, id)), map[base.WorkspaceID]policy{}, next.Full, next.Revision}
	for workspace, given := range next.Policies {
		item.Policies[workspace] = policy(given)
	}
	return t.put(ctx, item, newWrite().whenBefore("#revision", next.Revision))
}
