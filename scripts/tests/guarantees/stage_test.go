package guarantees

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/internal/examples"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

// stage is one try at a write, on ids of its own. Its snapshot is free of those ids and of the time
// of day, so that tries can be compared.
type stage struct {
	t        *testing.T
	bed      *testbed.Bed
	instance faulty
	start    time.Time
	suffix   string

	message, carrier string
	shares           []string // those that were made beforehand
	example          examples.Request
}

func newStage(t *testing.T, bed *testbed.Bed, instance faulty, number int) *stage {
	s := &stage{t: t, bed: bed, instance: instance, start: bed.Clock.Now(), suffix: fmt.Sprintf("-try%04d", number)}
	s.message, s.carrier = s.id("message"), s.id("carrier")
	bed.PutMessage(s.message, inTeam(author), JSON{"duration_ms": 60_000})
	bed.PutMessage(s.carrier, inTeam(teammate))
	bed.Clock.Advance(time.Second)
	return s
}

func (s *stage) id(name string) string { return name + s.suffix }

func (s *stage) link(fields ...JSON) { s.made(s.bed.As(teammate).Link(s.message, fields...)) }
func (s *stage) forward()            { s.made(s.bed.As(teammate).Forward(s.message, s.carrier)) }

// leaver starts the id of a user whom one stage may suspend or offboard.
const leaver = "leaver"

func (s *stage) leaversLinks() {
	s.bed.Join(team, s.id(leaver))
	s.made(s.bed.As(s.id(leaver)).Link(s.message))
	s.made(s.bed.As(s.id(leaver)).Link(s.message, testbed.Only("user", guest)))
}

func (s *stage) made(id string) {
	s.shares = append(s.shares, id)
	s.bed.Clock.Advance(time.Second)
}

// snapshot is what users and subscribers can see once the relay has run.
type snapshot struct {
	Messages []string
	Moved    []string // whose last_updated_at has moved
	Shares   []string
	Views    []string
	Events   []string
	Probed   any
	// Carries is whether a share of the carrier has omits_forward.
	Carries bool
	// Parts counts the items of a long message's content, which must not outlive it.
	Parts int32
	// Missing are the attributes that an undisturbed run of an example stores, and that are not there.
	Missing []string
}

func (s *stage) settle(w write) (seen snapshot) {
	s.bed.Clock.Advance(2 * time.Minute)
	require.NoError(s.t, s.bed.RelayOnSchedule())

	for _, id := range []string{s.message, s.carrier} {
		reply := s.bed.Host().Get(testbed.MessagePath(id))
		stored := reply.JSON()
		if reply.Status == http.StatusOK && stored["last_updated_at"] != stamp(s.start) {
			seen.Moved = append(seen.Moved, s.plain(id, nil))
		}
		seen.Messages = append(seen.Messages, fmt.Sprintf("%d %v %.40v", reply.Status, stored["channel_ids"], stored["text"]))
	}

	listing := s.bed.As(author).Get(listPath(s.bed.Instance, s.message, true))
	listed := bodyOf(listing).Results
	for i := range listed {
		seen.Shares = append(seen.Shares, s.plain(listing.Field(fmt.Sprint("results.", i)), listed))
		views := viewsOf(s.bed.As(author), s.bed.Instance, listed[i].ID)
		require.Len(s.t, views, *listed[i].ViewCount, "each counted view is recorded")
		for _, view := range views {
			view.ID = ""
			seen.Views = append(seen.Views, s.plain(view, nil))
		}
	}
	events, updates := distinctEvents(s.t, s.bed), map[sharing.Event]bool{}
	slices.SortFunc(events, func(a, b sharing.Event) int { return cmp.Compare(b.Revision, a.Revision) })
	for _, event := range events {
		if string(event.SharedMessageID) != s.message {
			continue
		}
		event.ID = ""
		// Updates that come quickly may merge, into the one with the highest revision.
		change := event
		if change.Revision = 0; !updates[change] {
			seen.Events = append(seen.Events, string(event.Type)+" "+s.plain(event, listed))
		}
		updates[change] = event.Type == sharing.ShareUpdated
	}
	slices.Sort(seen.Shares)
	slices.Sort(seen.Events)
	if w.forwards {
		seen.Carries = bodyOf(s.bed.As(teammate).Create(s.carrier).Want(http.StatusCreated)).OmitsForward
	}
	if w.probe != nil {
		seen.Probed = w.probe(s)
	}
	return seen
}

var timestamp = regexp.MustCompile(`\d{4}-\d\d-\d\dT[\d:.]+Z`)

// plain keeps the id of a share that is neither known nor listed, so an event about one matches nothing.
func (s *stage) plain(value any, listed []shown) string {
	encoded, err := json.Marshal(value)
	require.NoError(s.t, err)
	text := strings.Trim(string(encoded), `"`)
	for i, id := range s.shares {
		text = strings.ReplaceAll(text, id, fmt.Sprint("share ", i))
	}
	text = strings.ReplaceAll(text, s.suffix, "")
	for _, share := range listed {
		text = strings.ReplaceAll(text, share.ID, "a new share")
	}
	return timestamp.ReplaceAllStringFunc(text, func(at string) string {
		parsed, err := time.Parse(time.RFC3339, at)
		require.NoError(s.t, err)
		if since := parsed.Sub(s.start); since.Abs() < 24*time.Hour {
			return since.String()
		}
		return at // the request gave it
	})
}

func (s *stage) countParts() int32 {
	found, err := s.bed.Stack.DynamoDB.Query(s.t.Context(), &dynamodb.QueryInput{
		TableName: &s.bed.Settings.TableName, KeyConditionExpression: new("pk = :pk"), Select: types.SelectCount,
		ExpressionAttributeValues: map[string]types.AttributeValue{":pk": &types.AttributeValueMemberS{Value: "content/" + s.message}},
	})
	require.NoError(s.t, err)
	return found.Count
}
