package guarantees

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"path"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// Two copies of a message at one version can come in either order, the second by a push or from MESSAGE_URL.
func TestAtOneVersionTheStricterShareableByWins(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t, testbed.Unchecked())
	bed.Join(team, teammate)
	var atHost sync.Map
	asking := bed.NewInstance(bed.Asking(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fields, _ := atHost.Load(path.Base(r.URL.Path))
		_ = json.NewEncoder(w).Encode(fields)
	})))
	copyWith := func(limit string, version int) JSON {
		fields := message{author: author, channels: []string{team}, shareableBy: limit}.fields()
		fields["version"] = version
		return fields
	}
	values := append([]string{""}, shareableByValues...)
	for way, send := range map[string]func(id string, fields JSON){
		"pushed":  func(id string, fields JSON) { bed.PutMessage(id, fields) },
		"fetched": func(id string, fields JSON) { atHost.Store(id, fields); asking.As(author).Create(id) },
	} {
		for n := range len(values) * len(values) {
			first, second := values[n/len(values)], values[n%len(values)]
			id := fmt.Sprint(way, "-", first, "-", second)
			bed.PutMessage(id, copyWith("", 1))
			links := map[string]string{author: bed.As(author).Link(id), teammate: bed.As(teammate).Link(id)}
			assertLimit := func(limit string) {
				for sharer, link := range links {
					want := share{sharer: sharer, author: author}.read(visit{limits: limits{shareableBy: limit}})
					assert.Contains(t, want, answerOf(bed.Anonymous().Get(bed.Path(link))), "%s: %s's link under %q", id, sharer, limit)
				}
			}
			bed.PutMessage(id, copyWith(first, 2))
			send(id, copyWith(second, 2))
			assertLimit(stricter(shareableByValues, first, second))
			send(id, copyWith("readers", 3))
			assertLimit("readers")
		}
	}
}

func TestNoReplyWithoutShareableByLiftsAPushedOne(t *testing.T) {
	t.Parallel()
	for name, replies := range map[string][]JSON{
		"edits":                     {{"text": "Edited"}, {"text": "Edited again"}},
		"a deletion that is undone": {{"status": "deleted"}, {"status": "active"}},
	} {
		t.Run(name, func(t *testing.T) {
			bed := testbed.New(t)
			bed.PutMessage("message", inTeam(author))
			link := bed.As(author).Link("message")
			bed.PutMessage("message", inTeam(author), JSON{"shareable_by": "nobody", "version": 1})
			for n, change := range replies {
				fields := inTeam(author)
				maps.Copy(fields, change)
				fields["version"] = 2 + n
				host := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _ = json.NewEncoder(w).Encode(fields) })
				assert.NotEqual(t, granted, answerOf(bed.NewInstance(bed.Asking(host)).As(author).Create("message")), change)
			}
			assert.Equal(t, linkBlocked, answerOf(bed.Anonymous().Get(bed.Path(link))))
		})
	}
}
