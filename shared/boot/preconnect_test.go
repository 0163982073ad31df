package boot

import (
	"net"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/stretchr/testify/assert"

	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/wiring"
	"sharelinks/shared/notify"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
	"sharelinks/shared/store"
)

func TestAFunctionDialsWhatItAlwaysNeedsAndSendsNothing(t *testing.T) {
	type dials = map[string]int
	for _, c := range []struct {
		function routes.Name
		whoami   bool
		want     dials
	}{
		{routes.GetShare, false, dials{"table": 1}},
		{routes.OpenShare, false, dials{"table": 1}},
		{routes.CreateShare, false, dials{"table": 2, "topic": 1, "keys": 1, "host": 1}},
		{routes.ListShares, false, dials{"table": 2, "keys": 1}},
		{routes.RevokeAccess, false, dials{"table": 1, "topic": 1, "keys": 1}},
		{routes.RevokeAccess, true, dials{"table": 1, "topic": 1}},
		{routes.CreateUpload, false, dials{"keys": 1}},
	} {
		t.Run(string(c.function), func(t *testing.T) {
			t.Parallel()
			var mutex sync.Mutex
			got := dials{}
			serve := func(name string) string {
				server := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error(name, "was called") }))
				server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
					mutex.Lock()
					defer mutex.Unlock()
					if state == http.StateNew {
						got[name]++
					}
				}
				server.Start()
				t.Cleanup(server.Close)
				return server.URL
			}
			s := settings.Settings{
				TopicARN: "topic", CallTimeout: time.Minute, MessageURL: serve("host") + "/messages/{id}",
				Identity: settings.Identity{Issuer: serve("issuer"), JWKSURL: serve("keys")},
				AWS:      settings.AWS{Region: "eu-west-1", DynamoDBEndpoint: serve("table"), SNSEndpoint: serve("topic")},
			}
			if c.whoami {
				s.Identity.WhoamiURL = serve("whoami")
			}
			function, _ := routes.Find(c.function)
			var plugs []Plug
			if function.UsesTable() {
				plugs = append(plugs, store.Plug)
			}
			if function.Has(routes.Publish) {
				plugs = append(plugs, notify.Plug)
			}
			New(s, Options{}, plugs...).preconnect(function)
			differs := func() bool {
				mutex.Lock()
				defer mutex.Unlock()
				return !assert.ObjectsAreEqual(c.want, got)
			}
			assert.Eventually(t, func() bool { return !differs() }, 30*time.Second, 10*time.Millisecond)
			assert.Never(t, differs, 100*time.Millisecond, 10*time.Millisecond, "it dials more")
		})
	}
}

func TestThePortsNameAWSsOwnEndpoints(t *testing.T) {
	for region, domain := range map[string]string{"eu-west-1": "amazonaws.com", "cn-north-1": "amazonaws.com.cn"} {
		var service sharing.Service
		store.Plug(&service, settings.Settings{}, aws.Config{Region: region})
		notify.Plug(&service, settings.Settings{TopicARN: "topic"}, aws.Config{Region: region})
		assert.Equal(t, "https://dynamodb."+region+"."+domain, (*wiring.Service)(&service).Features().Remote.URL())
		assert.Equal(t, "https://sns."+region+"."+domain, service.Publisher.(model.Remote).URL())
	}
}
