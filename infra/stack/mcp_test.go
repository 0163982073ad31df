package stack_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/settings"
)

func TestWithoutTheSettingNothingIsForMCP(t *testing.T) {
	for _, name := range []string{"dev", "staging", "prod"} {
		for id, resource := range synth(t, name).Resources {
			if resource.Type != "AWS::ApiGatewayV2::Api" { // its CORS rules name MCP's headers either way
				assert.NotRegexp(t, `\bmcp\b|well-known/oauth|MCP_`, resource.Metadata.ConstructPath+" "+string(resource.Properties), id)
			}
		}
	}
}

func TestMCPAddsItsOwnResourcesAndRenamesNone(t *testing.T) {
	without, with := synth(t, "prod"), synth(t, "agents")
	for id, resource := range without.Resources {
		// A permission's id is made from the stack's name.
		if resource.Type != "AWS::Lambda::Permission" {
			assert.Equal(t, resource.Type, with.Resources[id].Type, id)
		}
	}
	added := map[string]int{}
	for _, resource := range with.Resources {
		added[resource.Type]++
	}
	for _, resource := range without.Resources {
		if added[resource.Type]--; added[resource.Type] == 0 {
			delete(added, resource.Type)
		}
	}
	assert.Equal(t, map[string]int{
		"AWS::Lambda::Function": 1, "AWS::IAM::Role": 1, "AWS::Logs::LogGroup": 1, "AWS::Lambda::Permission": 1,
		"AWS::ApiGatewayV2::Integration": 1, "AWS::ApiGatewayV2::Route": 5, "AWS::CloudWatch::Alarm": 3, "AWS::Logs::MetricFilter": 1,
	}, added)
	dashboard := only[struct{ DashboardBody string }](t, with, "AWS::CloudWatch::Dashboard").DashboardBody
	assert.Equal(t, 3, strings.Count(dashboard, `"label":"mcp"`), "its duration, errors and throttles")
}

func TestAToolsFailureHasAnAlarm(t *testing.T) {
	s := synth(t, "agents")
	filter := only[struct {
		LogGroupName, FilterPattern string
		MetricTransformations       []struct{ MetricName string }
	}](t, s, "AWS::Logs::MetricFilter")
	assert.Regexp(t, "^mcplogs", filter.LogGroupName)
	assert.Equal(t, `{ ($.level = "ERROR") && ($.tool = "*") }`, filter.FilterPattern)
	assert.Equal(t, filter.MetricTransformations[0].MetricName, alarmsByName(t, s)["sharelinks-agents-tool-errors"].MetricName)
}

func TestOnlyTheMCPFunctionIsToldTheOriginsAndNeverOfAStar(t *testing.T) {
	for name, want := range map[string]string{"agents": "", "largest": "https://app.example.com,http://localhost:3000"} {
		for folder, function := range synth(t, name).functions {
			origins, declared := function.Environment.Variables[settings.MCPOrigins]
			if assert.Equal(t, folder == "mcp", declared, folder) && declared {
				assert.Equal(t, want, origins, name)
			}
		}
	}
}

func TestABasePathOfMCPKeepsItsRoutes(t *testing.T) {
	assert.Contains(t, synth(t, "at-mcp").functions["create-share"].RouteKeys, "POST /mcp")
}
