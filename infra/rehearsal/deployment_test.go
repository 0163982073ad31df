//go:build template

package rehearsal

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sharelinks/infra/template"
	"sharelinks/scripts/local/bucket"
	"sharelinks/scripts/local/dynalite"
	"sharelinks/scripts/local/gateway"
	"sharelinks/scripts/local/issuer"
	"sharelinks/scripts/local/topic"
	"sharelinks/scripts/smoke/scenario"
	"sharelinks/shared/auth"
	"sharelinks/shared/settings"
)

// The credentials that Lambda would give a function. Only the stand-ins know them.
const (
	accessKeyID     = "rehearsal"
	secretAccessKey = "rehearsal-secret"
	sessionToken    = "rehearsal/session+token="
)

// deployment is a template at work.
type deployment struct {
	t         *testing.T
	template  template.Template
	functions map[string]*function
	url       string

	table     http.Handler
	bucket    *bucket.Bucket
	topic     *topic.Topic
	issuer    *issuer.Issuer
	issuerURL string
	hostURL   string
}

func deploy(t *testing.T, source template.Template) *deployment {
	d := &deployment{t: t, template: source, functions: map[string]*function{}}
	declared, err := source.Functions()
	require.NoError(t, err)
	for name, properties := range declared {
		d.functions[name] = &function{Function: properties, name: name, deployment: d}
	}
	d.createTable()
	d.bucket, err = bucket.Open(bucket.Config{
		Name: d.output("MediaBucketName"), Now: time.Now,
		Region: template.Region, AccessKeyID: accessKeyID, SecretAccessKey: secretAccessKey,
	})
	require.NoError(t, err)
	d.createIssuer()
	d.createAPI()
	for _, f := range d.functions {
		f.endpoint = d.serve(http.HandlerFunc(f.serveAWS))
		t.Cleanup(f.stop)
	}
	d.createTopic()
	return d
}

func (d *deployment) serve(handler http.Handler) string {
	server := httptest.NewServer(handler)
	d.t.Cleanup(server.Close)
	return server.URL
}

func (d *deployment) output(name string) string {
	require.Contains(d.t, d.template.Outputs, name)
	return d.template.Outputs[name].Value
}

// resources returns the properties of the resources of one type.
func resources[T any](d *deployment, resourceType string) []T {
	found, err := template.Properties[T](d.template, resourceType)
	require.NoError(d.t, err)
	require.NotEmpty(d.t, found, resourceType)
	return slices.Collect(maps.Values(found))
}

// createTable passes the template's properties on as they are: CreateTable spells them the same.
func (d *deployment) createTable() {
	database, err := dynalite.Start(d.t.Context(), "")
	require.NoError(d.t, err)
	d.t.Cleanup(database.Close)
	address, err := url.Parse(database.URL)
	require.NoError(d.t, err)
	proxy := httputil.NewSingleHostReverseProxy(address)
	proxy.Transport = &http.Transport{DisableKeepAlives: true} // Node may close an idle connection just as it is used
	d.table = proxy

	call := func(action string, input any) string {
		body, err := json.Marshal(input)
		require.NoError(d.t, err)
		request, reply := httptest.NewRequest(http.MethodPost, "/", bytes.NewReader(body)), httptest.NewRecorder()
		request.Header.Set("Content-Type", "application/x-amz-json-1.0")
		request.Header.Set("X-Amz-Target", "DynamoDB_20120810."+action)
		request.Header.Set("X-Amz-Date", time.Now().UTC().Format("20060102T150405Z"))
		request.Header.Set("Authorization", "AWS4-HMAC-SHA256 Credential=unchecked, SignedHeaders=host, Signature=unchecked")
		d.table.ServeHTTP(reply, request)
		require.Equal(d.t, http.StatusOK, reply.Code, "%s: %s", action, reply.Body)
		return reply.Body.String()
	}
	definition := resources[struct {
		TableName, BillingMode                                  string
		KeySchema, AttributeDefinitions, GlobalSecondaryIndexes json.RawMessage
	}](d, "AWS::DynamoDB::Table")[0]
	definition.TableName = d.output("TableName")
	call("CreateTable", definition)
	for strings.Contains(call("DescribeTable", struct{ TableName string }{definition.TableName}), "CREATING") {
		time.Sleep(5 * time.Millisecond)
	}
}

// variable returns what the template tells the function that takes the host's messages.
func (d *deployment) variable(name string) string {
	return d.functionAt("PUT /directory/messages/{message_id}").Environment.Variables[name]
}

func (d *deployment) createIssuer() {
	mux := http.NewServeMux()
	d.issuerURL = d.serve(mux)
	userClaim := cmp.Or(d.variable(settings.OIDCUserClaim), "sub")
	hostClients := strings.Fields(strings.ReplaceAll(d.variable(settings.OIDCHostClients), ",", " "))
	var err error
	d.issuer, err = issuer.Open(issuer.Config{Name: d.issuerURL, UserClaim: userClaim, HostClients: hostClients, Now: time.Now})
	require.NoError(d.t, err)
	mux.Handle("/", d.issuer.Handler())
}

// token has the form of Cognito's access tokens, which name a client and no audience. With the
// host's own issuer, it is for the first audience that the template names.
func (d *deployment) token(user, scope string) (string, error) {
	claims := d.issuer.Claims(issuer.Grant{UserID: user, Scope: scope, TTL: time.Hour})
	claims["aud"], _, _ = strings.Cut(d.variable(settings.OIDCAudience), ",")
	client := "HostClientId"
	if scope == "" {
		client = "UserClientId"
	}
	if output, isCognito := d.template.Outputs[client]; isCognito {
		delete(claims, "aud")
		claims["client_id"], claims["token_use"] = output.Value, "access"
	}
	return d.issuer.Sign(claims)
}

// as returns the deployment as one of its users, and the host, would call it.
func (d *deployment) as(user string) scenario.Target {
	hostToken, err := d.token("host", auth.DirectoryScope)
	require.NoError(d.t, err)
	userToken, err := d.token(user, "")
	require.NoError(d.t, err)
	return scenario.Target{
		URL: d.url, BasePath: d.variable(settings.BasePath),
		HostToken: hostToken, UserToken: userToken, UserID: user, Patience: time.Minute,
	}
}

func (d *deployment) createAPI() {
	handlers := map[string]gateway.Handler{}
	for _, f := range d.functions {
		for _, key := range f.RouteKeys {
			handlers[key] = f.serveRoute
		}
	}
	api := gateway.New(handlers)
	api.Log = slog.New(slog.DiscardHandler) // each function keeps its own failures
	d.url = d.serve(api)
}

// createTopic also delivers to the subscribed function what passes the subscription's filter.
func (d *deployment) createTopic() {
	type subscription struct {
		TopicArn, Protocol, Endpoint string
		FilterPolicy                 struct{ Type []string }
	}
	arn := d.output("EventsTopicArn")
	subscriptions := slices.DeleteFunc(resources[subscription](d, "AWS::SNS::Subscription"), func(s subscription) bool {
		return s.TopicArn != arn || s.Protocol != "lambda" || len(s.FilterPolicy.Type) != 1
	})
	require.Len(d.t, subscriptions, 1, "the events topic's subscriptions of a function to one type")
	subscriber := d.functionWithARN(subscriptions[0].Endpoint)
	d.topic = topic.New(arn, subscriptions[0].FilterPolicy.Type[0])

	var delivering sync.WaitGroup
	d.t.Cleanup(delivering.Wait)
	delivering.Go(func() {
		for {
			select {
			case <-d.t.Context().Done():
				return
			case <-d.topic.Queued():
				for _, event := range d.topic.TakeDeliveries() {
					_, _ = subscriber.invoke(context.Background(), "sns.amazonaws.com", event) // it keeps its failures
				}
			}
		}
	})
}

func (d *deployment) functionAt(routeKey string) *function {
	return d.functionThat("serves "+routeKey, func(f *function) bool { return slices.Contains(f.RouteKeys, routeKey) })
}

func (d *deployment) functionWithARN(arn string) *function {
	return d.functionThat("is "+arn, func(f *function) bool { return f.ARN() == arn })
}

func (d *deployment) functionThat(what string, is func(*function) bool) *function {
	for _, f := range d.functions {
		if is(f) {
			return f
		}
	}
	require.FailNow(d.t, "no function "+what)
	return nil
}

// scheduled returns the function that the template's schedule invokes.
func (d *deployment) scheduled() *function {
	rule := resources[struct{ Targets []struct{ Arn string } }](d, "AWS::Events::Rule")[0]
	require.Len(d.t, rule.Targets, 1)
	return d.functionWithARN(rule.Targets[0].Arn)
}

// findings lists what AWS would have refused, what failed, and what a role has but did not use.
func (d *deployment) findings() (findings []string) {
	for _, name := range slices.Sorted(maps.Keys(d.functions)) {
		findings = append(findings, d.functions[name].findings()...)
	}
	return findings
}
