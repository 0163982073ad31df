package notify_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/local/topic"
	"sharelinks/shared/awsclient"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/notify"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

const arn = "arn:aws:sns:eu-west-1:000000000000:events"

// inProcess hands the real SDK's requests to the local topic, which has SNS's limits.
type inProcess struct{ *topic.Topic }

func (p inProcess) RoundTrip(request *http.Request) (*http.Response, error) {
	reply := httptest.NewRecorder()
	p.ServeHTTP(reply, request)
	return reply.Result(), nil
}

func newPublisher(inflicted ...faults.Fault) (model.Publisher, *topic.Topic) {
	sns, layer := topic.New(arn, ""), &faults.Layer{}
	layer.Set(inflicted...)
	s := settings.Settings{TopicARN: arn, CallTimeout: time.Minute, AWS: settings.AWS{
		Region: "eu-west-1", AccessKeyID: "id", SecretAccessKey: "secret", SNSEndpoint: "http://topic.invalid",
	}}
	var service sharing.Service
	notify.Plug(&service, s, awsclient.Config(s, func(http.RoundTripper) http.RoundTripper { return layer.Wrap(inProcess{sns}) }))
	return service.Publisher, sns
}

func numberedEvents(count int) (events []model.Event, ids map[model.EventID]bool) {
	ids = map[model.EventID]bool{}
	for i := range count {
		event := model.Event{
			ID: model.EventID(fmt.Sprintf("event-%03d", i)), Type: model.ShareRevoked, At: 1_900_000_000_000, Actor: "zoë & <co>",
		}
		events, ids[event.ID] = append(events, event), true
	}
	return events, ids
}

func TestAnyNumberOfEventsArriveOnceEachWithTheirType(t *testing.T) {
	for _, count := range []int{0, 1, 10, 11, 205} {
		publisher, sns := newPublisher()
		events, ids := numberedEvents(count)
		accepted, err := publisher.Publish(t.Context(), events)
		require.NoError(t, err)
		assert.Equal(t, ids, accepted)

		var arrived []model.Event
		for _, message := range sns.Published() {
			var event model.Event
			require.NoError(t, json.Unmarshal([]byte(message.Body), &event))
			assert.Equal(t, "share.revoked", message.Type)
			arrived = append(arrived, event)
		}
		assert.ElementsMatch(t, events, arrived)
	}
}

func TestAnEntryThatFailsUnderA200IsNotReportedAsAccepted(t *testing.T) {
	publisher, _ := newPublisher(faults.FailEntries(func(event string) bool { return strings.Contains(event, "event-013") }))
	events, ids := numberedEvents(25)
	accepted, err := publisher.Publish(t.Context(), events)
	require.ErrorContains(t, err, "refused 1 of 10")
	delete(ids, "event-013")
	assert.Equal(t, ids, accepted)
}

func TestARefusedBatchStopsNoOther(t *testing.T) {
	publisher, sns := newPublisher(faults.When(func(call faults.Call) bool { return call.Mentions("event-000") }, faults.Reject))
	events, ids := numberedEvents(205)
	accepted, err := publisher.Publish(t.Context(), events)
	require.Error(t, err)
	for _, event := range events[:10] {
		delete(ids, event.ID)
	}
	assert.Equal(t, ids, accepted)
	assert.Len(t, sns.Published(), 195)
}
