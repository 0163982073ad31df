package directory

import (
	"cmp"
	"context"
	"maps"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// PutUser returns once the change holds on every instance.
func (s *Service) PutUser(ctx context.Context, id base.UserID, change model.UserChange) error {
	if err := cmp.Or(model.CheckUserStatus(&change.Status), base.CheckID("user_id", id)); err != nil {
		return err
	}
	if err := s.Controls.ChangeUser(ctx, id, change); err != nil {
		return err
	}
	return s.Loader.WaitOutLeases(ctx)
}

// PutPolicy returns once the policy holds on every instance.
func (s *Service) PutPolicy(ctx context.Context, workspace base.WorkspaceID, change model.PolicyChange) error {
	incoming, err := model.PolicyOf(change)
	if err = cmp.Or(base.CheckID("workspace_id", workspace), err); err != nil {
		return err
	}
	if err := base.RetryWrite(ctx, func() error { return s.putPolicy(ctx, workspace, incoming) }); err != nil {
		return err
	}
	return s.Loader.WaitOutLeases(ctx)
}

func (s *Service) putPolicy(ctx context.Context, workspace base.WorkspaceID, incoming model.Policy) error {
	id, set, err := s.policySetFor(ctx, workspace)
	if err != nil {
		return err
	}
	stored := set.Policies[workspace]
	switch compareVersions(incoming.Version, stored.Version) {
	case -1:
		return nil
	case 0:
		incoming = model.Stricter(incoming, stored)
	}
	incoming.Version = cmp.Or(incoming.Version, stored.Version)
	return s.Controls.SavePolicies(ctx, id, withPolicy(set, workspace, incoming))
}

// withPolicy returns the set's next revision.
func withPolicy(set *model.PolicySet, workspace base.WorkspaceID, policy model.Policy) model.PolicySet {
	next := model.PolicySet{Policies: map[base.WorkspaceID]model.Policy{}, Full: set.Full, Revision: set.Revision + 1}
	maps.Copy(next.Policies, set.Policies)
	next.Policies[workspace] = policy
	return next
}

// policySetFor reads, bypassing the cache, the set that holds or will hold a workspace's policy. It marks the
// common set as full if that has no room.
func (s *Service) policySetFor(ctx context.Context, workspace base.WorkspaceID) (model.PolicySetID, *model.PolicySet, error) {
	own := model.PolicySetID(workspace)
	records, err := s.Store.Read(ctx, model.Keys{Policies: []model.PolicySetID{model.CommonPolicySet, own}})
	if err != nil {
		return "", nil, err
	}
	common := cmp.Or(records.Policies[model.CommonPolicySet], &model.PolicySet{})
	if !common.Full && !hasRoom(common, workspace) {
		common = &model.PolicySet{Policies: common.Policies, Full: true, Revision: common.Revision + 1}
		if err := s.Controls.SavePolicies(ctx, model.CommonPolicySet, *common); err != nil {
			return "", nil, err
		}
	}
	if model.PolicySetFor(workspace, common) == model.CommonPolicySet {
		return model.CommonPolicySet, common, nil
	}
	return own, cmp.Or(records.Policies[own], &model.PolicySet{}), nil
}

// The common set is to fit one read unit. A policy takes at most policyBytes beside its workspace's id. Limits on
// forwards are not counted, since one can be added to a policy that cannot move, so they may take a second unit.
const commonSetBytes, policyBytes = 4000, 70

func hasRoom(set *model.PolicySet, workspace base.WorkspaceID) bool {
	size := len(workspace) + policyBytes
	for id := range set.Policies {
		if id == workspace {
			return true
		}
		size += len(id) + policyBytes
	}
	return size <= commonSetBytes
}
