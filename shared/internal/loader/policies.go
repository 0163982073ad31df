package loader

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// LikelyPolicySets is what to read along with a message whose policy will be needed.
func (l Loader) LikelyPolicySets() []model.PolicySetID {
	if l.Cache.fullSet.Load() != nil {
		return nil
	}
	return []model.PolicySetID{model.CommonPolicySet}
}

// Policy is the strictest of a message's workspaces' policies. It adds the sets that it reads to records.
// It returns ErrConflict if the message was replaced after it was read.
func (l Loader) Policy(ctx context.Context, records model.Records, message *model.Message) (*model.Policy, error) {
	policies, _, err := l.policies(ctx, records, message)
	if err != nil {
		return nil, err
	}
	return policies[message.ID], nil
}

// policies is Policy for many messages. It also names the sets that it consulted.
func (l Loader) policies(
	ctx context.Context, records model.Records, messages ...*model.Message,
) (map[base.MessageID]*model.Policy, []model.PolicySetID, error) {
	policies, common := map[base.MessageID]*model.Policy{}, l.Cache.fullSet.Load()
	for _, message := range messages {
		policies[message.ID] = &model.Policy{}
	}
	if len(messages) == 0 {
		return policies, nil, nil
	}
	var sets []model.PolicySetID
	if common == nil {
		sets = append(sets, model.CommonPolicySet)
		if err := l.Fill(ctx, records, model.Keys{Policies: sets}); err != nil {
			return nil, sets, err
		}
		if common = records.Policies[model.CommonPolicySet]; common == nil { // no workspace has a policy
			return policies, sets, nil
		}
		if common.Full {
			l.Cache.fullSet.Store(common)
			sets = nil
		}
	}

	workspaces, err := l.Workspaces(ctx, messages...)
	if err != nil {
		return nil, nil, err
	}
	for _, workspace := range slices.Concat(workspaces...) {
		sets = append(sets, model.PolicySetFor(workspace, common))
	}
	sets = base.Distinct(sets)
	if err := l.Fill(ctx, records, model.Keys{Policies: sets}); err != nil {
		return nil, nil, err
	}
	for i, message := range messages {
		for _, workspace := range workspaces[i] {
			if set := records.Policies[model.PolicySetFor(workspace, common)]; set != nil {
				policies[message.ID] = new(model.Stricter(*policies[message.ID], set.Policies[workspace]))
			}
		}
	}
	return policies, sets, nil
}

// contentsAtOnce bounds the memory of a list over long messages.
const contentsAtOnce = 8

// Workspaces lists each message's. It reads the content only of those whose items do not repeat them.
func (l Loader) Workspaces(ctx context.Context, messages ...*model.Message) ([][]base.WorkspaceID, error) {
	workspaces := make([][]base.WorkspaceID, len(messages))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(contentsAtOnce)
	for i, message := range messages {
		if noted := message.Stored.Workspaces; noted != nil {
			workspaces[i] = *noted
			continue
		}
		group.Go(func() error {
			body, err := l.Store.Content(ctx, message)
			if err == nil {
				workspaces[i] = body.Workspaces
			}
			return err
		})
	}
	return workspaces, group.Wait()
}
