package sharing

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
)

// A share does not say which workspaces its message is in, so a workspace's policy cannot be read along
// with the message. Policies therefore go in one common set, which can, for as long as that fits one
// read unit. Each later workspace gets a set of its own. A policy never moves from one set to another.

// PolicySetID is a workspace's id, or empty for the common set.
type PolicySetID string

const commonSet PolicySetID = ""

// PolicySet is the policies that are stored in one item. Nil stands for an empty one.
type PolicySet struct {
	Policies map[WorkspaceID]Policy
	// Full says that the common set will never take another workspace.
	Full     bool
	Revision int64
}

// A policy takes at most policyBytes beside its workspace's id.
const commonSetBytes, policyBytes = 4000, 70

func (set *PolicySet) of(workspace WorkspaceID) Policy {
	if set == nil {
		return Policy{}
	}
	return set.Policies[workspace]
}

// locate is for the common set.
func (set *PolicySet) locate(workspace WorkspaceID) PolicySetID {
	if _, here := set.Policies[workspace]; here || !set.Full {
		return commonSet
	}
	return PolicySetID(workspace)
}

func (set *PolicySet) hasRoomFor(workspace WorkspaceID) bool {
	size := len(workspace) + policyBytes
	for id := range set.Policies {
		if id == workspace {
			return true
		}
		size += len(id) + policyBytes
	}
	return size <= commonSetBytes
}

// setToHold reads the set in which a workspace's policy is, or is to be. It goes past the leases.
func (s *Service) setToHold(ctx context.Context, workspace WorkspaceID) (PolicySetID, *PolicySet, error) {
	own := PolicySetID(workspace)
	records, err := s.Store.Read(ctx, Keys{Policies: []PolicySetID{commonSet, own}})
	if err != nil {
		return "", nil, err
	}
	common := cmp.Or(records.Policies[commonSet], &PolicySet{})
	if !common.Full && !common.hasRoomFor(workspace) {
		common = &PolicySet{Policies: common.Policies, Full: true, Revision: common.Revision + 1}
		if err := s.Controls.SavePolicies(ctx, commonSet, *common); err != nil {
			return "", nil, err
		}
	}
	if common.locate(workspace) == commonSet {
		return commonSet, common, nil
	}
	return own, cmp.Or(records.Policies[own], &PolicySet{}), nil
}

// likelySets is what to read along with a message whose policy will be needed.
func (s *Service) likelySets() []PolicySetID {
	if s.fullSet.Load() != nil {
		return nil
	}
	return []PolicySetID{commonSet}
}

// policiesOf gives each message the strictest of its workspaces' policies, and names the sets that it
// consulted. It returns ErrConflict if a message was replaced after it was read.
func (s *Service) policiesOf(ctx context.Context, records Records, messages ...*Message) (map[MessageID]*Policy, []PolicySetID, error) {
	policies, common := map[MessageID]*Policy{}, s.fullSet.Load()
	for _, message := range messages {
		policies[message.ID] = &Policy{}
	}
	if len(messages) == 0 {
		return policies, nil, nil
	}
	var sets []PolicySetID
	if common == nil {
		sets = append(sets, commonSet)
		err := s.read(ctx, records, Keys{Policies: sets})
		if common = records.Policies[commonSet]; err != nil || common == nil {
			return policies, sets, err
		}
		if common.Full {
			s.fullSet.Store(common)
			sets = nil
		}
	}

	workspaces, err := s.workspacesOf(ctx, messages)
	if err != nil {
		return nil, nil, err
	}
	for _, workspace := range slices.Concat(workspaces...) {
		sets = append(sets, common.locate(workspace))
	}
	sets = distinct(sets)
	if err := s.read(ctx, records, Keys{Policies: sets}); err != nil {
		return nil, nil, err
	}
	for i, message := range messages {
		policy := policies[message.ID]
		for _, workspace := range workspaces[i] {
			*policy = policy.and(records.Policies[common.locate(workspace)].of(workspace))
		}
	}
	return policies, sets, nil
}

// policyOf is policiesOf for one message.
func (s *Service) policyOf(ctx context.Context, records Records, message *Message) (Policy, error) {
	policies, _, err := s.policiesOf(ctx, records, message)
	if err != nil {
		return Policy{}, err
	}
	return *policies[message.ID], nil
}

// contentsAtOnce bounds the memory of a list over long messages.
const contentsAtOnce = 8

func (s *Service) workspacesOf(ctx context.Context, messages []*Message) ([][]WorkspaceID, error) {
	workspaces := make([][]WorkspaceID, len(messages))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(contentsAtOnce)
	for i, message := range messages {
		if noted := message.Stored.Workspaces; noted != nil {
			workspaces[i] = *noted
			continue
		}
		group.Go(func() error {
			content, err := s.Store.Content(ctx, message)
			if err == nil {
				workspaces[i] = content.Workspaces
			}
			return err
		})
	}
	return workspaces, group.Wait()
}
