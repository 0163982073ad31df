package sharing_test

import (
	"cmp"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"
)

type choices map[string]string

const shareID = "AAAAAAAAAAAAAAAAAAAAAAAAAA"

var (
	moment  = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	members = map[string][]string{"sharer": {"team"}, "teammate": {"team"}, "guest": {"guests", "partner"}, "insider": {"team", "guests", "partner"}}
)

func sorted[T cmp.Ordered](items []T) []T { return slices.Compact(slices.Sorted(slices.Values(items))) }

func pick[K comparable, V any](found, all map[K]*V, ids []K) {
	for _, id := range ids {
		if all[id] != nil {
			found[id] = all[id]
		}
	}
}

// compare takes dimensions of the form "name=one|other", and runs both cores on every combination.
func compare(t *testing.T, dimensions ...string) {
	t.Parallel()
	debug.SetGCPercent(2000)
	count, fewer, outcomes := 0, map[string]int{}, map[string]bool{}
	c := choices{}
	var walk func(rest []string)
	walk = func(rest []string) {
		if len(rest) > 0 {
			name, values, _ := strings.Cut(rest[0], "=")
			for c[name] = range strings.SplitSeq(values, "|") {
				walk(rest[1:])
			}
			return
		}
		count++
		was, wasCalls := runOld(c)
		is, isCalls := runNew(c)
		outcomes[strings.Fields(was)[0]] = true
		slices.Sort(wasCalls)
		slices.Sort(isCalls)
		unneeded := func(call string) bool {
			return strings.HasPrefix(call, "members") && strings.HasSuffix(call, " [team]") && c["action"] == "v3"
		}
		if was == is && len(isCalls) < len(wasCalls) &&
			slices.Equal(slices.DeleteFunc(slices.Clone(wasCalls), unneeded), slices.DeleteFunc(slices.Clone(isCalls), unneeded)) {
			// The message's channels are no longer read for someone who is not let in.
			fewer[fmt.Sprint(strings.Fields(was)[0], ", by ticket: ", strings.Contains(was, `"Ticketed":true`))]++
		} else if was != is || !slices.Equal(wasCalls, isCalls) {
			t.Fatalf("%v\nwas %s %q\nis  %s %q", c, was, wasCalls, is, isCalls)
		}
	}
	walk(dimensions)
	t.Log(count, "combinations; one read fewer:", fewer, slices.Sorted(maps.Keys(outcomes)))
}

const (
	kinds    = "kind=public|users|channel|group|forward|later"
	locks    = "lock=|password|views|views used|password views|password views used"
	visits   = "action=read|v3|play|report|open|open:right password|open:wrong password|open:blocked"
	messages = "message=active|marked|erased|unknown"
	revoked  = "revoked=|itself|message|sharer"
	hosts    = "host=|yes|no|gone|down|deleted"
)

func TestVisitsToALiveShare(t *testing.T) {
	compare(t, kinds, locks, visits, "who=|rejected|unchecked|outsider|teammate|guest|insider|sharer|author",
		"ticket=|junk|r:|r:/PSEUDONYM|r:outsider|r:guest|r:insider|r:sharer|r:author|m:|m:guest|m:author|p:guest|p:author",
		"suspended=|guest|author|sharer|guest author|insider outsider teammate")
}

func TestVisitsInEveryState(t *testing.T) {
	compare(t, "kind=public|channel|forward", "lock=|password", "action=read|v3|report|open:right password", "who=|unchecked|guest|author", "ticket=|r:guest",
		"missing=|yes", messages, "carrier=active|marked|unknown", revoked, "ends=|past", "suspended=|sharer|author", "policy=|password|off|later")
}

func TestUpdates(t *testing.T) {
	compare(t, "action=update", "kind=public|users|forward", "lock=|password views", "who=sharer|author", messages, revoked, "ends=|past|late", "suspended=|sharer",
		"left=|yes", "policy=|password|off|days", hosts, "to=public|guest|other", "until=|late", "relock=|password|clear")
}

func TestCreates(t *testing.T) {
	compare(t, "action=link|forward|forward again", "who=sharer|author|outsider", messages, "carrier=active|others|marked|erased|unknown", "suspended=|sharer", "left=|yes",
		"policy=|password|off|days", hosts, "to=public|guest", "until=|soon|late", "relock=|password")
}

func TestListsAndRevocations(t *testing.T) {
	compare(t, "action=list|list all|own|own all|summaries|views|revoke|revoke all|revoke links", "kind=public|users|group|forward", "lock=|views",
		"who=outsider|teammate|insider|sharer|author|host", messages, revoked, "ends=|past", "suspended=|sharer|insider author", "policy=|off", "host=|yes|no|deleted")
}
