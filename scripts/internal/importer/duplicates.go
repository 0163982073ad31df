package importer

import (
	"fmt"
	"hash/maphash"
)

// claimWindow is how many of the latest claims are sure to be remembered. A share makes two at most.
const claimWindow = 20_000

var hashSeed = maphash.MakeSeed()

// claim is something that only one share can have. The service skips a share whose claim is taken.
type claim struct {
	what string
	hash uint64
}

func claimOn(what, value string) claim {
	return claim{what, maphash.String(hashSeed, what+value)}
}

type claimant struct {
	line, item int
	content    uint64
}

// recentClaims forgets its older half when the newer is full, so that memory stays flat.
type recentClaims struct{ newer, older map[uint64]claimant }

// admit refuses a row that the service would skip in favour of a different one. A revocation is never skipped.
func (r *recentClaims) admit(next entry) error {
	for _, claim := range next.claims {
		first, taken := r.newer[claim.hash]
		if !taken {
			first, taken = r.older[claim.hash]
		}
		if taken && next.closes {
			return nil
		}
		if taken && first.content != next.content {
			place := fmt.Sprint("line ", first.line)
			if first.item > 0 {
				place = fmt.Sprint("item ", first.item)
			}
			return fmt.Errorf("it differs from %s, which has the same %s: only that one is sent, so make any change through the API", place, claim.what)
		}
	}
	for _, claim := range next.claims {
		if r.newer == nil || len(r.newer) == claimWindow {
			r.newer, r.older = map[uint64]claimant{}, r.newer
		}
		r.newer[claim.hash] = claimant{next.line, next.item, next.content}
	}
	return nil
}
