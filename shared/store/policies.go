package store

import (
	"context"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

type policiesItem struct {
	header
	Policies map[string]policy `dynamodbav:"policies"`
	Full     bool              `dynamodbav:"full,omitempty"`
	Revision int64             `dynamodbav:"revision"`
}

type policy struct {
	PublicLinks model.PublicLinks `dynamodbav:"public_links,omitempty"`
	MaxLinkDays int64             `dynamodbav:"max_link_days,omitempty"`
	Version     *model.Version    `dynamodbav:"version,omitempty"`
}

// A limit on forwards is an empty policy under the key "<workspace>/forwards/<limit>". Older releases rewrite the
// whole item to change any policy in it, and keep every key, but would drop an attribute that they do not know.
const forwardsMark = "/forwards/"

func decodePolicies(raw attributes) (*model.PolicySet, error) {
	item, err := decode[policiesItem](raw)
	set := &model.PolicySet{Policies: map[base.WorkspaceID]model.Policy{}, Full: item.Full, Revision: item.Revision}
	for name, stored := range item.Policies {
		workspace, forwards, isLimit := strings.Cut(name, forwardsMark)
		read := set.Policies[base.WorkspaceID(workspace)]
		if isLimit {
			read.Forwards = model.Forwards(forwards)
		} else {
			read.PublicLinks, read.MaxLinkDays, read.Version = stored.PublicLinks, stored.MaxLinkDays, stored.Version
		}
		set.Policies[base.WorkspaceID(workspace)] = read
	}
	return set, err
}

// SavePolicies implements model.ControlStore.
func (t *Table) SavePolicies(ctx context.Context, id model.PolicySetID, next model.PolicySet) error {
	item := policiesItem{headerOf(keyOf(policyKind, id)), map[string]policy{}, next.Full, next.Revision}
	for workspace, given := range next.Policies {
		item.Policies[string(workspace)] = policy{given.PublicLinks, given.MaxLinkDays, given.Version}
		if given.Forwards != "" {
			item.Policies[string(workspace)+forwardsMark+string(given.Forwards)] = policy{}
		}
	}
	return t.put(ctx, item, newWrite().whenBefore("#revision", next.Revision))
}
