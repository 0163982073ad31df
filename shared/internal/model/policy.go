package model

import (
	"cmp"

	"sharelinks/shared/internal/base"
)

// PublicLinks says which public links a workspace permits.
type PublicLinks string

// The choices, from the loosest.
const (
	PublicAllowed      PublicLinks = "allowed"
	PublicWithPassword PublicLinks = "password"
	PublicOff          PublicLinks = "off"
)

// stricterOf takes the choices from the loosest. An empty value is looser than all of them, and an unknown one,
// which a later release may have stored, stricter.
func stricterOf[Choice ~string](a, b Choice, choices ...Choice) Choice {
	for _, loosest := range append([]Choice{""}, choices...) {
		switch loosest {
		case b:
			return a
		case a:
			return b
		}
	}
	return a
}

// Forwards says where a workspace's messages may be forwarded. A Policy holds ForwardsAllowed as the empty value.
type Forwards string

// The choices, from the loosest.
const (
	ForwardsAllowed       Forwards = "allowed"
	ForwardsSameWorkspace Forwards = "same_workspace"
	ForwardsOff           Forwards = "off"
)

// Policy limits the shares of a workspace's messages. The zero value limits nothing.
type Policy struct {
	PublicLinks PublicLinks
	MaxLinkDays int64
	Version     *Version
	Forwards    Forwards
}

// Stricter takes the stricter of each limit.
func Stricter(p, other Policy) Policy {
	p.PublicLinks = stricterOf(p.PublicLinks, other.PublicLinks, PublicAllowed, PublicWithPassword)
	p.Forwards = stricterOf(p.Forwards, other.Forwards, ForwardsAllowed, ForwardsSameWorkspace)
	p.MaxLinkDays = base.MinNonZero(p.MaxLinkDays, other.MaxLinkDays)
	return p
}

// PolicyChange replaces a workspace's policy. A field that is left out goes back to its default.
type PolicyChange struct {
	PublicLinks *PublicLinks `json:"public_links"`
	MaxLinkDays *int64       `json:"max_link_days"`
	Version     *Version     `json:"version"`
	Forwards    *Forwards    `json:"forwards,omitempty"`
}

const mostLinkDays = 36_500

// PolicyOf validates the change and returns the policy that it sets.
func PolicyOf(c PolicyChange) (Policy, error) {
	policy := Policy{PublicLinks: base.Folded(*cmp.Or(c.PublicLinks, new(PublicAllowed))), Version: c.Version}
	switch policy.PublicLinks {
	case PublicAllowed, PublicWithPassword, PublicOff:
	default:
		return policy, base.Invalid("public_links", "must be %q, %q or %q", PublicAllowed, PublicWithPassword, PublicOff)
	}
	switch forwards := base.Folded(*cmp.Or(c.Forwards, new(ForwardsAllowed))); forwards {
	case ForwardsAllowed:
	case ForwardsSameWorkspace, ForwardsOff:
		policy.Forwards = forwards
	default:
		return policy, base.Invalid("forwards", "must be %q, %q or %q", ForwardsAllowed, ForwardsSameWorkspace, ForwardsOff)
	}
	if c.MaxLinkDays != nil {
		if policy.MaxLinkDays = *c.MaxLinkDays; policy.MaxLinkDays < 1 || policy.MaxLinkDays > mostLinkDays {
			return policy, base.Invalid("max_link_days", "must be a whole number from 1 to %d; leave it out for no limit", mostLinkDays)
		}
	}
	return policy, nil
}

// PolicySetID is a workspace's id, or empty for the common set.
type PolicySetID string

// CommonPolicySet holds every policy for as long as they fit one read unit; each later workspace gets a set
// of its own, and a policy never moves. A share does not say which workspaces its message is in, so only
// a set with a fixed key can be read in the same round trip as the message.
const CommonPolicySet PolicySetID = ""

// PolicySet is the policies that are stored in one item. Nil stands for an empty one.
type PolicySet struct {
	Policies map[base.WorkspaceID]Policy
	// Full says that the common set will never take another workspace.
	Full     bool
	Revision int64
}

// PolicySetFor says which set holds, or will hold, a workspace's policy.
func PolicySetFor(workspace base.WorkspaceID, common *PolicySet) PolicySetID {
	if _, inCommon := common.Policies[workspace]; inCommon || !common.Full {
		return CommonPolicySet
	}
	return PolicySetID(workspace)
}
