package sharing

import (
	"cmp"
	"context"
	"maps"
	"time"
)

// PublicLinks says which public links a workspace permits.
type PublicLinks string

// The choices, from the loosest.
const (
	PublicAllowed      PublicLinks = "allowed"
	PublicWithPassword PublicLinks = "password"
	PublicOff          PublicLinks = "off"
)

// strictness puts a later release's value with the strictest.
func (p PublicLinks) strictness() int {
	switch p {
	case "", PublicAllowed:
		return 0
	case PublicWithPassword:
		return 1
	default:
		return 2
	}
}

// Policy limits the links to a workspace's messages. The zero value limits nothing.
type Policy struct {
	PublicLinks PublicLinks
	MaxLinkDays int64
	Version     *Version
}

// and takes the stricter of each limit.
func (p Policy) and(other Policy) Policy {
	if other.PublicLinks.strictness() > p.PublicLinks.strictness() {
		p.PublicLinks = other.PublicLinks
	}
	p.MaxLinkDays = leastSet(p.MaxLinkDays, other.MaxLinkDays)
	return p
}

// latestEnd is the longest that a link made or changed now may last; zero for no limit.
func (p Policy) latestEnd(now Time) Time {
	if p.MaxLinkDays == 0 {
		return 0
	}
	return now.Add(time.Duration(p.MaxLinkDays) * 24 * time.Hour)
}

// shortened brings an expiry that the sharer did not ask for within the limit.
func (p Policy) shortened(end, now Time) Time { return leastSet(end, p.latestEnd(now)) }

// PolicyChange replaces a workspace's policy. A field that is left out goes back to its default.
type PolicyChange struct {
	PublicLinks *PublicLinks `json:"public_links"`
	MaxLinkDays *int64       `json:"max_link_days"`
	Version     *Version     `json:"version"`
}

const mostLinkDays = 36_500

func (c PolicyChange) policy() (Policy, error) {
	policy := Policy{PublicLinks: folded(*cmp.Or(c.PublicLinks, new(PublicAllowed))), Version: c.Version}
	switch policy.PublicLinks {
	case PublicAllowed, PublicWithPassword, PublicOff:
	default:
		return policy, Invalid("public_links", "must be %q, %q or %q", PublicAllowed, PublicWithPassword, PublicOff)
	}
	if c.MaxLinkDays != nil {
		if policy.MaxLinkDays = *c.MaxLinkDays; policy.MaxLinkDays < 1 || policy.MaxLinkDays > mostLinkDays {
			return policy, Invalid("max_link_days", "must be a whole number from 1 to %d; leave it out for no limit", mostLinkDays)
		}
	}
	return policy, nil
}

// PutPolicy returns once the policy holds on every instance.
func (s *Service) PutPolicy(ctx context.Context, workspace WorkspaceID, change PolicyChange) error {
	incoming, err := change.policy()
	if err = cmp.Or(checkID("workspace_id", workspace), err); err != nil {
		return err
	}
	if err := retryWrite(ctx, func() error { return s.putPolicy(ctx, workspace, incoming) }); err != nil {
		return err
	}
	return s.outwaitLeases(ctx)
}

func (s *Service) putPolicy(ctx context.Context, workspace WorkspaceID, incoming Policy) error {
	id, set, err := s.setToHold(ctx, workspace)
	if err != nil {
		return err
	}
	stored := set.Policies[workspace]
	switch compareVersions(incoming.Version, stored.Version) {
	case -1:
		return nil
	case 0:
		incoming = incoming.and(stored)
	}
	incoming.Version = cmp.Or(incoming.Version, stored.Version)
	next := PolicySet{Policies: map[WorkspaceID]Policy{}, Full: set.Full, Revision: set.Revision + 1}
	maps.Copy(next.Policies, set.Policies)
	next.Policies[workspace] = incoming
	return s.Controls.SavePolicies(ctx, id, next)
}
