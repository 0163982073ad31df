package access

import (
	"fmt"
	"strings"
	"time"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// LinkTerms is as much of a new or changed link as a policy limits.
type LinkTerms struct {
	Access      model.AccessType
	HasPassword bool
	EndsAt      base.Time
}

// cappedEnd brings an expiry, or the lack of one, within the policy's limit.
func cappedEnd(policy model.Policy, end, now base.Time) base.Time {
	if policy.MaxLinkDays == 0 {
		return end
	}
	return base.MinNonZero(end, now.Add(time.Duration(policy.MaxLinkDays)*24*time.Hour))
}

// permitsAccess takes an unknown value of PublicLinks, which a later release may have stored, for "off".
func permitsAccess(policy model.Policy, access model.AccessType, hasPassword bool) bool {
	rule := policy.PublicLinks
	return access != model.Public || rule == "" || rule == model.PublicAllowed || rule == model.PublicWithPassword && hasPassword
}

// CheckPolicy refuses terms that break the policy, and says what it would allow.
func CheckPolicy(policy model.Policy, terms LinkTerms, now base.Time) error {
	var advice []string
	if !permitsAccess(policy, terms.Access, terms.HasPassword) {
		advice = append(advice, accessAdvice(policy))
	}
	if latest := cappedEnd(policy, terms.EndsAt, now); latest != terms.EndsAt {
		advice = append(advice, fmt.Sprintf("max_link_days is %d: set end_access_at to %s or earlier.", policy.MaxLinkDays, latest))
	}
	if advice == nil {
		return nil
	}
	return policyRefusal(strings.Join(advice, " "))
}

func accessAdvice(policy model.Policy) string {
	if policy.PublicLinks == model.PublicWithPassword {
		return `A public link needs a password: set one, or use access_type "specified".`
	}
	return `Public links are off: use access_type "specified".`
}

func policyRefusal(advice string) error {
	return base.Refuse(base.CodeBlockedByPolicy, blockedMessage+" "+advice)
}
