package relay

import "time"

// The metric that each scheduled run reports, in seconds.
const (
	MetricNamespace = "Sharelinks"
	AgeMetric       = "OldestPendingEventAge"
	MetricDimension = "Table"
)

// CloudWatch's embedded metric format turns a log line into a metric, with no API call and no IAM permission.
type (
	embeddedMetrics struct {
		Timestamp         int64
		CloudWatchMetrics []metricSet
	}
	metricSet struct {
		Namespace  string
		Dimensions [][]string
		Metrics    []metric
	}
	metric struct{ Name, Unit string }
)

func (r Relay) ageMetric(age time.Duration) []any {
	set := metricSet{MetricNamespace, [][]string{{MetricDimension}}, []metric{{AgeMetric, "Seconds"}}}
	return []any{"_aws", embeddedMetrics{r.Now().UnixMilli(), []metricSet{set}}, MetricDimension, r.Table, AgeMetric, age.Seconds()}
}
