package stack

import (
	"slices"

	"github.com/aws/aws-cdk-go/awscdk/v2/awsapigatewayv2"
	"github.com/aws/aws-cdk-go/awscdk/v2/awscloudwatch"
	"github.com/aws/aws-cdk-go/awscdk/v2/awscloudwatchactions"
	"github.com/aws/aws-cdk-go/awscdk/v2/awsiam"
	"github.com/aws/aws-cdk-go/awscdk/v2/awslogs"
	"github.com/aws/aws-cdk-go/awscdk/v2/awssns"
	"github.com/aws/aws-cdk-go/awscdk/v2/awssnssubscriptions"
	"github.com/aws/aws-cdk-go/awscdk/v2/interfaces/interfacesawscloudwatch"

	"sharelinks/infra/config"
	"sharelinks/shared/relay"
	"sharelinks/shared/routes"
)

const outboxAgeLimitSeconds = 300

// failedStatus matches an access log's line as text, because API Gateway does not escape the quotes
// in a function's error, and the line is then no JSON. Each dot stands for a quote, which CloudWatch's
// expressions cannot hold.
const failedStatus = `%,.status.:.50[0234].,%`

// alarm fires when a metric reaches its threshold in enough of the last five minutes.
type alarm struct {
	name, meaning string
	metric        awscloudwatch.Metric
	threshold     float64
	minutes       float64
	silenceIsBad  bool
}

func (b *builder) addMonitoring(api awsapigatewayv2.HttpApi) {
	late := alarm{
		name: "outbox-age", meaning: "Events are late, or the relay is not running. Revocations still take effect.",
		metric: b.outboxAge(), threshold: outboxAgeLimitSeconds, minutes: 5, silenceIsBad: true,
	}
	always := append([]alarm{late}, b.toolAlarms()...)
	if b.env.Monitoring == config.BasicMonitoring {
		// Every function but the relay is behind the API, which answers with a 5xx when one fails.
		b.addAlarms(slices.Concat([]alarm{{
			name: "api-errors", meaning: "A request failed, or its function crashed, timed out, could not start or was throttled.",
			metric: b.failedRequests(), threshold: 1, minutes: 1,
		}}, always, b.functionAlarms(routes.Relay)))
		return
	}
	alarms := append([]alarm{{
		name: "api-5xx", meaning: "The API is answering 500 or 503.",
		metric: api.MetricServerError(perMinute("Sum")), threshold: 1, minutes: 3,
	}}, always...)
	// An alarm takes at most ten metrics, and AWS bills by the metric, so each function has its own.
	for _, row := range b.rows {
		alarms = append(alarms, b.functionAlarms(row.Name)...)
	}
	b.addDashboard(api, b.addAlarms(alarms))
}

func (b *builder) functionAlarms(folder routes.Name) []alarm {
	function, name := b.functions[folder], string(folder)
	return []alarm{{
		name: name + "-errors", meaning: name + " failed, timed out or could not start.",
		metric: function.MetricErrors(perMinute("Sum")), threshold: 1, minutes: 1,
	}, {
		name: name + "-throttles", meaning: "Lambda had no concurrency left for " + name + ".",
		metric: function.MetricThrottles(perMinute("Sum")), threshold: 1, minutes: 1,
	}}
}

// failedRequests counts from the access log, because the API's own 5xx metric includes the 501 that
// anyone can get from oEmbed.
func (b *builder) failedRequests() awscloudwatch.Metric {
	return b.countLines(b.accessLogs, "FailedRequests", "failed-requests", failedStatus)
}

// toolAlarms goes by the function's log, because an MCP tool that fails answers 200.
func (b *builder) toolAlarms() []alarm {
	if !b.env.MCP {
		return nil
	}
	return []alarm{{
		name: "tool-errors", meaning: "An MCP tool failed.", threshold: 1, minutes: 1,
		metric: b.countLines(b.functions[routes.MCP].LogGroup(), "FailedTools", "failed-tools", `{ ($.level = "ERROR") && ($.tool = "*") }`),
	}}
}

// countLines has no default value, so its metric is billed only for hours that have such a line.
func (b *builder) countLines(logs awslogs.ILogGroup, id, name, pattern string) awscloudwatch.Metric {
	return logs.AddMetricFilter(&id, &awslogs.MetricFilterOptions{
		FilterPattern:   awslogs.FilterPattern_Literal(&pattern),
		MetricNamespace: new(relay.MetricNamespace),
		MetricName:      new(b.env.StackName() + "-" + name), // a filter cannot set a fixed dimension
	}).Metric(perMinute("Sum"))
}

func (b *builder) addAlarms(alarms []alarm) (made []interfacesawscloudwatch.IAlarmRef) {
	notify := awscloudwatchactions.NewSnsAction(b.newAlarmsTopic())
	for _, wanted := range alarms {
		made = append(made, b.newAlarm(wanted, notify))
	}
	return made
}

func (b *builder) newAlarm(wanted alarm, notify awscloudwatch.IAlarmAction) awscloudwatch.Alarm {
	missing := awscloudwatch.TreatMissingData_NOT_BREACHING
	if wanted.silenceIsBad {
		missing = awscloudwatch.TreatMissingData_BREACHING
	}
	made := awscloudwatch.NewAlarm(b.stack, new(wanted.name+"-alarm"), &awscloudwatch.AlarmProps{
		AlarmName:          new(b.env.StackName() + "-" + wanted.name),
		AlarmDescription:   new(wanted.meaning + " See Alarms in docs/deploy.md."),
		Metric:             wanted.metric,
		ComparisonOperator: awscloudwatch.ComparisonOperator_GREATER_THAN_OR_EQUAL_TO_THRESHOLD,
		Threshold:          &wanted.threshold,
		EvaluationPeriods:  new(5.0),
		DatapointsToAlarm:  &wanted.minutes,
		TreatMissingData:   missing,
	})
	made.AddAlarmAction(notify)
	return made
}

// newAlarmsTopic lets this account's CloudWatch publish, which takes both the topic and its key.
func (b *builder) newAlarmsTopic() awssns.Topic {
	topic := b.newTopic("AlarmsTopic")
	byCloudWatch := func(statement awsiam.PolicyStatement) awsiam.PolicyStatement {
		statement.AddServicePrincipal(new("cloudwatch.amazonaws.com"), nil)
		statement.AddSourceAccountCondition(b.stack.Account())
		return statement
	}
	topic.AddToResourcePolicy(byCloudWatch(allow(*topic.TopicArn(), "sns:Publish")))
	b.topicKey.AddToResourcePolicy(byCloudWatch(allow("*", "kms:Decrypt", "kms:GenerateDataKey*")), nil)
	if b.env.AlarmEmail != "" {
		topic.AddSubscription(awssnssubscriptions.NewEmailSubscription(&b.env.AlarmEmail, nil))
	}
	b.output("AlarmsTopicArn", "The topic that alarms are sent to", topic.TopicArn())
	return topic
}

func (b *builder) outboxAge() awscloudwatch.Metric {
	return b.tableMetric(relay.MetricNamespace, relay.AgeMetric, relay.MetricDimension, "Maximum")
}

// tableMetric is a metric whose one dimension holds the table's name.
func (b *builder) tableMetric(namespace, name, dimension, statistic string) awscloudwatch.Metric {
	return awscloudwatch.NewMetric(&awscloudwatch.MetricProps{
		Namespace:     &namespace,
		MetricName:    &name,
		DimensionsMap: &map[string]*string{dimension: &b.table.name},
	}).With(perMinute(statistic))
}

func perMinute(statistic string) *awscloudwatch.MetricOptions {
	return &awscloudwatch.MetricOptions{Statistic: &statistic, Period: seconds(60)}
}
