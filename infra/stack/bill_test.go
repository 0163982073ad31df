package stack_test

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/store"
)

// List prices in dollars, for us-east-1 with no free tier. The first four are for a month.
const (
	alarmPrice     = 0.10
	dashboardPrice = 3.00
	keyPrice       = 1.00 // until its first rotation
	metricPrice    = 0.30
	invokePrice    = 0.20 / 1e6
	gbSecondPrice  = 0.0000133334
	readUnitPrice  = 0.125 / 1e6
	logGBPrice     = 0.50 + 0.03 // to take in, and to keep for a month
)

// What an idle relay is taken to use.
const (
	runsAMonth  = 730 * 60
	secondsARun = 0.1
	logGBARun   = 1e-6
)

// billedByUse are the types that cost nothing while they are empty and nobody calls them.
var billedByUse = []string{
	"AWS::ApiGatewayV2::Api", "AWS::ApiGatewayV2::Integration", "AWS::ApiGatewayV2::Route", "AWS::ApiGatewayV2::Stage",
	"AWS::Cognito::UserPool", "AWS::Cognito::UserPoolClient", "AWS::Cognito::UserPoolDomain", "AWS::Cognito::UserPoolResourceServer",
	"AWS::DynamoDB::Table", "AWS::IAM::Role", "AWS::Lambda::EventInvokeConfig", "AWS::Lambda::Function", "AWS::Lambda::Permission",
	"AWS::Logs::LogGroup", "AWS::Logs::MetricFilter", "AWS::S3::Bucket", "AWS::S3::BucketPolicy",
	"AWS::SNS::Subscription", "AWS::SNS::Topic", "AWS::SNS::TopicPolicy",
}

// unpriced are properties that would make a resource cost more than this model says.
var unpriced = []string{"Metrics", "DefaultValue", "DetailedMetricsEnabled", "ProvisionedThroughput"}

// idleBill returns a month's dollars, by the rows of the manual's table.
func idleBill(t *testing.T, s synthesised) map[string]float64 {
	bill := map[string]float64{}
	for id, resource := range s.Resources {
		for _, property := range unpriced {
			assert.NotContains(t, string(resource.Properties), `"`+property+`":`, "%s needs a price", id)
		}
		switch resource.Type {
		case "AWS::CloudWatch::Alarm":
			bill["Alarms"] += alarmPrice
		case "AWS::CloudWatch::Dashboard":
			bill["Dashboard"] += dashboardPrice
		case "AWS::KMS::Key":
			bill["KMS key"] += keyPrice
		case "AWS::Events::Rule":
			var rule struct{ ScheduleExpression string }
			require.NoError(t, json.Unmarshal(resource.Properties, &rule))
			require.Equal(t, "rate(1 minute)", rule.ScheduleExpression, "%s needs a price", id)
			gbSeconds := float64(s.functions["relay"].MemorySize) / 1024 * secondsARun
			readUnits := 0.5 * float64(new(store.Table).OutboxShards())
			bill["The relay's metric"] += metricPrice
			bill["The relay's runs"] += runsAMonth * (invokePrice + gbSeconds*gbSecondPrice)
			bill["The relay's reads"] += runsAMonth * readUnits * readUnitPrice
			bill["The relay's logs"] += runsAMonth * logGBARun * logGBPrice
		default:
			assert.Contains(t, billedByUse, resource.Type, "%s needs a price", id)
		}
	}
	var total float64
	for _, dollars := range bill {
		total += dollars
	}
	bill["Total"] = total
	return bill
}

func TestAnIdleStackWithBasicMonitoringCostsUnderTwoDollarsAMonth(t *testing.T) {
	for _, name := range []string{"dev", "staging"} {
		assert.Less(t, idleBill(t, synth(t, name))["Total"], 2.0, name)
	}
}

func TestTheManualGivesTheIdleBill(t *testing.T) {
	manual, err := os.ReadFile("../../docs/deploy.md")
	require.NoError(t, err)
	basic, full := idleBill(t, synth(t, "dev")), idleBill(t, synth(t, "prod"))
	for item := range full {
		row := fmt.Sprintf("| %s | $%.2f | $%.2f |", item, basic[item], full[item])
		assert.True(t, strings.Contains(string(manual), row), "docs/deploy.md lacks the row %s", row)
	}
	withMCP := idleBill(t, synth(t, "agents"))["Total"] - full["Total"]
	assert.Contains(t, section(t, "deploy.md", "The idle bill"), fmt.Sprintf("`mcp` adds $%.2f to `full`", withMCP))
}
