//go:build template

package rehearsal

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/infra/template"
	"sharelinks/scripts/invoke/samples"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/smoke/scenario"
	"sharelinks/shared/boot"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
	"sharelinks/shared/store"
)

func TestTheTemplateWorksAndItsRolesAreExact(t *testing.T) {
	d := deploy(t, readTemplate(t))
	var report strings.Builder
	assert.NoError(t, scenario.Run(t.Context(), d.as("sharer"), &report))
	assert.NotContains(t, report.String(), "left out")

	sharer, member := scenario.NewSession(t.Context(), d.as("sharer")), scenario.NewSession(t.Context(), d.as("member"))
	checkManyPlaces(sharer, member)
	listManyShares(sharer)
	useEveryTool(sharer, member)
	replaceAndEraseALongMessage(sharer)
	guessWrongly(sharer)
	viewFirstByForm(sharer)
	importAShare(sharer)
	importARevokedForward(sharer)
	bringForwards(sharer)
	syncALongMessage(sharer)
	mergeALongMessage(sharer)
	mergeRevokeAlls(sharer)
	eraseAUser(sharer, func() {
		_, err := d.scheduled().invoke(t.Context(), "events.amazonaws.com", struct{}{})
		assert.NoError(t, err)
	})
	assert.NoError(t, sharer.Err())
	assert.NoError(t, member.Err())

	loader := d.loadDemo()
	for range 2 { // the second round follows every sample that could have spoilt it
		d.sendEverySample(loader)
	}
	d.checkOutboxAlarm()
	d.checkVersions()

	empty := deploy(t, readTemplate(t))
	mover := scenario.NewSession(t.Context(), empty.as("mover"))
	mergeAll(mover, exportAll(sharer))
	assert.NoError(t, sharer.Err())
	assert.NoError(t, mover.Err())
	assert.NotRegexp(t, "is refused|failed", strings.Join(empty.findings(), "\n"))

	var published []string
	for _, message := range d.topic.Published() {
		published = append(published, message.Type)
	}
	assert.Subset(t, published, []string{"share.created", "share.updated", "share.first_viewed", "share.revoked", "message.shares_revoked"})
	assert.Empty(t, strings.Join(d.findings(), "\n"))
}

// loadDemo writes straight to the table, in no function's name.
func (d *deployment) loadDemo() *sharing.Service {
	loader := boot.New(settings.Settings{
		TableName: d.output("TableName"), CallTimeout: time.Minute,
		AWS: settings.AWS{Region: template.Region, AccessKeyID: accessKeyID, SecretAccessKey: secretAccessKey, DynamoDBEndpoint: d.serve(d.table)},
	}, boot.Options{}, store.Plug)
	require.NoError(d.t, demo.Load(d.t.Context(), loader.Service, d.bucket))
	return loader.Service
}

// readSample returns a function's file from events/, with tokens and tickets.
func readSample(t *testing.T, name string, token func(user, scope string) (string, error), opener *sharing.Service) json.RawMessage {
	file, err := os.ReadFile(filepath.Join("..", "..", samples.Dir, samples.FileName(routes.Name(name))))
	require.NoError(t, err)
	event, err := samples.WithTokens(file, token)
	require.NoError(t, err)
	event, err = samples.WithTickets(event, func(share string) (string, error) {
		pass, err := opener.Open(t.Context(), sharing.ShareID(share), sharing.Visitor{}, "", "")
		return string(pass.Ticket), err
	})
	require.NoError(t, err)
	return event
}

// assertSucceeded takes the reply of any function. The relay's is null.
func assertSucceeded(t *testing.T, name string, reply []byte) {
	var response *events.APIGatewayV2HTTPResponse
	require.NoError(t, json.Unmarshal(reply, &response), name)
	if response != nil {
		assert.True(t, response.StatusCode >= http.StatusOK && response.StatusCode < http.StatusBadRequest, "%s: %s", name, reply)
	}
}

// sendEverySample leaves it to the template's routes and schedule to say where each file goes.
func (d *deployment) sendEverySample(opener *sharing.Service) {
	for name := range d.functions {
		event := readSample(d.t, name, d.token, opener)
		var request struct{ RouteKey string }
		require.NoError(d.t, json.Unmarshal(event, &request))
		target, service := d.scheduled(), "events.amazonaws.com"
		if request.RouteKey != "" {
			routeKey := strings.Replace(request.RouteKey, settings.DefaultBasePath, d.variable(settings.BasePath), 1)
			target, service = d.functionAt(routeKey), "apigateway.amazonaws.com"
		}
		assert.Equal(d.t, name, target.name)
		reply, err := target.invoke(d.t.Context(), service, event)
		require.NoError(d.t, err, name)
		assertSucceeded(d.t, name, reply)
	}
}

type dimension struct{ Name, Value string }

// metric is how an alarm names what it watches.
type metric struct {
	Namespace, MetricName string
	Dimensions            []dimension
}

type metricFilter struct {
	MetricTransformations []struct{ MetricNamespace, MetricName string }
}

// checkOutboxAlarm makes sure that every alarm on a metric of ours watches one that a filter makes
// or that the relay logs.
func (d *deployment) checkOutboxAlarm() {
	ours := slices.DeleteFunc(resources[metric](d, "AWS::CloudWatch::Alarm"), func(m metric) bool { return strings.HasPrefix(m.Namespace, "AWS/") })
	for _, filter := range resources[metricFilter](d, "AWS::Logs::MetricFilter") {
		made := filter.MetricTransformations[0]
		ours = slices.DeleteFunc(ours, func(m metric) bool { return m.Namespace == made.MetricNamespace && m.MetricName == made.MetricName })
	}
	require.Len(d.t, ours, 1)
	assert.EventuallyWithT(d.t, func(t *assert.CollectT) {
		assert.Contains(t, metricsIn(d.scheduled().logged()), ours[0])
	}, time.Minute, 10*time.Millisecond)
}

// metricsIn reads the lines of a log that are in CloudWatch's embedded metric format.
func metricsIn(log string) (metrics []metric) {
	for line := range strings.Lines(log) {
		var values map[string]any
		var embedded struct {
			AWS struct {
				CloudWatchMetrics []struct {
					Namespace  string
					Dimensions [][]string
					Metrics    []struct{ Name string }
				}
			} `json:"_aws"`
		}
		if json.Unmarshal([]byte(line), &values) != nil || json.Unmarshal([]byte(line), &embedded) != nil {
			continue
		}
		for _, directive := range embedded.AWS.CloudWatchMetrics {
			var dimensions []dimension
			for _, name := range slices.Concat(directive.Dimensions...) {
				value, _ := values[name].(string)
				dimensions = append(dimensions, dimension{name, value})
			}
			for _, named := range directive.Metrics {
				if _, isNumber := values[named.Name].(float64); isNumber {
					metrics = append(metrics, metric{directive.Namespace, named.Name, dimensions})
				}
			}
		}
	}
	return metrics
}
