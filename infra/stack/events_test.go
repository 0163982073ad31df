package stack_test

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/infra/template"
	"sharelinks/shared/routes"
)

type subscription struct {
	TopicArn, Protocol, Endpoint string
	FilterPolicy                 map[string][]string
}

func keyPolicy(t *testing.T, s synthesised) []template.Statement {
	return only[struct{ KeyPolicy template.Policy }](t, s, "AWS::KMS::Key").KeyPolicy.Statement
}

// letsIn reports whether a resource's policy allows the action to the principal.
func letsIn(statements []template.Statement, principal, action string) bool {
	return slices.ContainsFunc(statements, func(s template.Statement) bool {
		return s.Effect == "Allow" && strings.Contains(string(s.Principal), principal) && slices.Contains(s.Action, action)
	})
}

func TestPublishersMayUseTheTopicsKey(t *testing.T) {
	s := synth(t, "agents")
	key := all[struct{ KmsMasterKeyID string }](t, s, "AWS::SNS::Topic")["EventsTopic"].KmsMasterKeyID
	require.NotEmpty(t, key)
	assert.True(t, letsIn(keyPolicy(t, s), template.Account+":root", "kms:*"), "a role's grant counts only if the key defers to the account")
	for _, row := range routes.Table {
		for _, grant := range []template.Grant{
			{Action: "sns:Publish", Resource: s.Outputs["EventsTopicArn"].Value},
			{Action: "kms:GenerateDataKey", Resource: key},
			{Action: "kms:Decrypt", Resource: key},
		} {
			assert.Equal(t, row.Has(routes.Publish), slices.Contains(s.functions[string(row.Name)].Grants, grant), "%s: %v", row.Name, grant)
		}
	}
}

func TestTheRelayIsWokenByARevokeAllAndEveryMinute(t *testing.T) {
	s := synth(t, "prod")
	relay := s.functions["relay"]
	assert.Equal(t, []string{"events.amazonaws.com", "sns.amazonaws.com"}, relay.Invokers)
	assert.Equal(t, subscription{
		TopicArn: s.Outputs["EventsTopicArn"].Value, Protocol: "lambda", Endpoint: relay.ARN(),
		FilterPolicy: map[string][]string{"type": {"message.shares_revoked"}},
	}, only[subscription](t, s, "AWS::SNS::Subscription"))
	rule := only[struct {
		ScheduleExpression, State string
		Targets                   []struct{ Arn string }
	}](t, s, "AWS::Events::Rule")
	assert.Equal(t, "rate(1 minute)", rule.ScheduleExpression)
	assert.Equal(t, "ENABLED", rule.State)
	assert.Equal(t, []struct{ Arn string }{{relay.ARN()}}, rule.Targets)
}

type alarmProperties struct {
	AlarmName, Namespace, MetricName, TreatMissingData string
	Statistic                                          string
	Threshold, DatapointsToAlarm                       int
	AlarmActions                                       []string
	Dimensions                                         []struct{ Name, Value string }
}

func alarmsByName(t *testing.T, s synthesised) map[string]alarmProperties {
	alarms := map[string]alarmProperties{}
	for _, alarm := range all[alarmProperties](t, s, "AWS::CloudWatch::Alarm") {
		alarms[alarm.AlarmName] = alarm
	}
	return alarms
}

func TestAlarmsWatchTheAPIEveryFunctionAndTheOutbox(t *testing.T) {
	s := synth(t, "agents")
	alarms := alarmsByName(t, s)
	watches := func(name, want string) {
		alarm := alarms["sharelinks-agents-"+name]
		require.Len(t, alarm.Dimensions, 1, name)
		assert.Equal(t, want, strings.Join([]string{alarm.Namespace, alarm.MetricName, alarm.Dimensions[0].Name, alarm.Dimensions[0].Value}, " "))
		assert.Equal(t, []string{s.Outputs["AlarmsTopicArn"].Value}, alarm.AlarmActions, name)
	}
	watches("api-5xx", "AWS/ApiGateway 5xx ApiId Api")
	watches("outbox-age", "Sharelinks OldestPendingEventAge Table Table")
	for name, function := range s.functions {
		watches(name+"-errors", "AWS/Lambda Errors FunctionName "+function.LogicalID)
		watches(name+"-throttles", "AWS/Lambda Throttles FunctionName "+function.LogicalID)
	}
	assert.Equal(t, "breaching", alarms["sharelinks-agents-outbox-age"].TreatMissingData, "a relay that does not run reports nothing")
}

func TestBasicMonitoringNoticesOneFailureOfAnyFunction(t *testing.T) {
	for _, name := range []string{"dev", "staging"} {
		s := synth(t, name)
		alarms, prefix := alarmsByName(t, s), "sharelinks-"+name+"-"
		assert.Len(t, alarms, 4)
		assert.Empty(t, all[struct{}](t, s, "AWS::CloudWatch::Dashboard"))
		assert.Equal(t, "breaching", alarms[prefix+"outbox-age"].TreatMissingData)
		firesAtOnce := func(name, namespace, metric string) alarmProperties {
			alarm := alarms[prefix+name]
			assert.Equal(t, []string{namespace, metric, "Sum"}, []string{alarm.Namespace, alarm.MetricName, alarm.Statistic}, name)
			assert.Equal(t, []int{1, 1}, []int{alarm.Threshold, alarm.DatapointsToAlarm}, name)
			assert.Equal(t, []string{s.Outputs["AlarmsTopicArn"].Value}, alarm.AlarmActions, name)
			return alarm
		}

		filter := only[struct {
			LogGroupName          string
			MetricTransformations []struct{ MetricNamespace, MetricName, MetricValue string }
		}](t, s, "AWS::Logs::MetricFilter")
		accessLog := only[stageProperties](t, s, "AWS::ApiGatewayV2::Stage").AccessLogSettings
		assert.Equal(t, accessLog.DestinationArn, filter.LogGroupName+".Arn")
		require.Len(t, filter.MetricTransformations, 1)
		counted := filter.MetricTransformations[0]
		assert.Equal(t, "1", counted.MetricValue)
		assert.Contains(t, counted.MetricName, prefix, "another stack must not feed it")
		assert.Empty(t, firesAtOnce("api-errors", counted.MetricNamespace, counted.MetricName).Dimensions)

		for folder, function := range s.functions {
			if slices.Equal(function.Invokers, []string{"apigateway.amazonaws.com"}) {
				continue
			}
			own := []struct{ Name, Value string }{{"FunctionName", function.LogicalID}}
			assert.Equal(t, own, firesAtOnce(folder+"-errors", "AWS/Lambda", "Errors").Dimensions)
			assert.Equal(t, own, firesAtOnce(folder+"-throttles", "AWS/Lambda", "Throttles").Dimensions)
		}
	}
}

func TestAFailedRequestCountsEvenIfItsLineIsNoJSON(t *testing.T) {
	s := synth(t, "dev")
	pattern := only[struct{ FilterPattern string }](t, s, "AWS::Logs::MetricFilter").FilterPattern
	require.Regexp(t, `^%[\w:#=@/;,^$?\[\]{}|\\*+.-]+%$`, pattern, "CloudWatch takes only these in an expression")
	filter := regexp.MustCompile(strings.Trim(pattern, "%"))
	format := only[stageProperties](t, s, "AWS::ApiGatewayV2::Stage").AccessLogSettings.Format
	for status, counts := range map[string]bool{
		"500": true, "502": true, "503": true, "504": true,
		"200": false, "404": false, "429": false, "501": false, // anyone can get a 501
	} {
		for _, functionError := range []string{"-", `The function said "no" \`} {
			line := strings.NewReplacer("$context.status", status, "$context.integrationErrorMessage", functionError,
				"$context.responseLatency", "500", "$context.responseLength", "503").Replace(format)
			assert.Equal(t, counts, filter.MatchString(line), line)
		}
	}
}

func TestAlarmsGetThroughTheEncryptedTopicToTheMailbox(t *testing.T) {
	s := synth(t, "hosted")
	topic := s.Outputs["AlarmsTopicArn"].Value
	var statements []template.Statement
	for _, policy := range all[struct {
		Topics         []string
		PolicyDocument template.Policy
	}](t, s, "AWS::SNS::TopicPolicy") {
		if slices.Contains(policy.Topics, topic) {
			statements = policy.PolicyDocument.Statement
		}
	}
	assert.True(t, letsIn(statements, "cloudwatch.amazonaws.com", "sns:Publish"))
	assert.True(t, letsIn(keyPolicy(t, s), "cloudwatch.amazonaws.com", "kms:GenerateDataKey*"))
	assert.True(t, letsIn(keyPolicy(t, s), "cloudwatch.amazonaws.com", "kms:Decrypt"))
	var subscriptions []subscription
	for _, found := range all[subscription](t, s, "AWS::SNS::Subscription") {
		subscriptions = append(subscriptions, found)
	}
	assert.Contains(t, subscriptions, subscription{TopicArn: topic, Protocol: "email", Endpoint: "alarms@example.com"})
}

func TestTheDashboardIsWithinCloudWatchsLimits(t *testing.T) {
	var body struct {
		Widgets []struct {
			Properties struct{ Metrics, Alarms []json.RawMessage }
		}
	}
	source := only[struct{ DashboardBody string }](t, synth(t, "prod"), "AWS::CloudWatch::Dashboard").DashboardBody
	require.NoError(t, json.Unmarshal([]byte(source), &body))
	require.NotEmpty(t, body.Widgets)
	for _, widget := range body.Widgets {
		shown := len(widget.Properties.Metrics) + len(widget.Properties.Alarms)
		assert.Positive(t, shown)
		assert.LessOrEqual(t, shown, 100)
	}
}
