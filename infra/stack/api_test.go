package stack_test

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/routes"
)

type throttle struct{ ThrottlingRateLimit, ThrottlingBurstLimit int }

type stageProperties struct {
	StageName            string
	AutoDeploy           bool
	DefaultRouteSettings throttle
	RouteSettings        map[string]throttle
	AccessLogSettings    struct{ DestinationArn, Format string }
}

type routeProperties struct{ RouteKey string }

func TestEachRouteLeadsToItsFunctionWhichOnlyThisAPIMayInvoke(t *testing.T) {
	inEveryEnvironment(t, func(t *testing.T, s synthesised) {
		for _, row := range s.rows() {
			function := s.functions[string(row.Name)]
			assert.ElementsMatch(t, row.RouteKeys(s.env.BasePath), function.RouteKeys, row.Name)
			if row.Callers != routes.Nobody {
				assert.Equal(t, []string{"apigateway.amazonaws.com"}, function.Invokers, row.Name)
			}
		}
		for id, permission := range all[struct{ Principal, SourceArn string }](t, s, "AWS::Lambda::Permission") {
			if permission.Principal == "apigateway.amazonaws.com" {
				assert.Regexp(t, `^arn:aws:execute-api:us-east-1:123456789012:Api(/\*){1,3}$`, permission.SourceArn, id)
			}
		}
	})
}

// API Gateway refuses two variables of different names at one place in its tree of paths.
func TestVariablesAtOnePlaceShareAName(t *testing.T) {
	names := map[string]string{}
	for _, route := range all[routeProperties](t, synth(t, "dev"), "AWS::ApiGatewayV2::Route") {
		_, path, _ := strings.Cut(route.RouteKey, " ")
		for _, at := range regexp.MustCompile(`\{[^}]*\}`).FindAllStringIndex(path, -1) {
			place, name := path[:at[0]], path[at[0]:at[1]]
			assert.Regexp(t, `^\{\w+\+?\}$`, name)
			assert.False(t, strings.Contains(name, "+") && at[1] < len(path), "a greedy variable must come last: %s", path)
			if earlier, seen := names[place]; seen {
				assert.Equal(t, earlier, name, place)
			}
			names[place] = name
		}
	}
	assert.Contains(t, names, "/message-sharelinks/")
}

func TestPasswordRoutesAreThrottledHarderOnceTheyExist(t *testing.T) {
	s := synth(t, "hosted")
	stage := only[stageProperties](t, s, "AWS::ApiGatewayV2::Stage")
	assert.Equal(t, "$default", stage.StageName)
	assert.True(t, stage.AutoDeploy)
	assert.Equal(t, throttle{9, 8}, stage.DefaultRouteSettings)
	assert.Equal(t, map[string]throttle{
		"POST /api/links/{share_link_id}/open": {2, 1},
		"POST /s/{share_link_id}":              {2, 1},
	}, stage.RouteSettings)
	for stageID := range all[stageProperties](t, s, "AWS::ApiGatewayV2::Stage") {
		for routeID := range all[routeProperties](t, s, "AWS::ApiGatewayV2::Route") {
			assert.Contains(t, s.Resources[stageID].DependsOn, routeID)
		}
	}
}

func TestAccessLogsHoldTheRouteAndNoSecret(t *testing.T) {
	format := only[stageProperties](t, synth(t, "prod"), "AWS::ApiGatewayV2::Stage").AccessLogSettings.Format
	var fields map[string]string
	require.NoError(t, json.Unmarshal([]byte(format), &fields))
	assert.Equal(t, "$context.routeKey", fields["route"])
	assert.Equal(t, "$context.requestId", fields["requestId"])
	assert.NotRegexp(t, `(?i)path|query|header`, format)
}

func TestCORSComesFromTheSettings(t *testing.T) {
	type api struct {
		CorsConfiguration *struct{ AllowOrigins, AllowHeaders, AllowMethods, ExposeHeaders []string }
	}
	assert.Nil(t, only[api](t, synth(t, "restored"), "AWS::ApiGatewayV2::Api").CorsConfiguration)
	s := synth(t, "hosted")
	cors := only[api](t, s, "AWS::ApiGatewayV2::Api").CorsConfiguration
	require.NotNil(t, cors)
	assert.Equal(t, []string{"https://app.example.com"}, cors.AllowOrigins)
	assert.Subset(t, cors.AllowHeaders, []string{"authorization", "content-type", "idempotency-key", "x-api-key", "prefer"})
	assert.Subset(t, cors.AllowHeaders, []string{"mcp-protocol-version", "mcp-method", "mcp-name"})
	assert.Subset(t, cors.ExposeHeaders, []string{"preference-applied", "www-authenticate"})
	for _, route := range all[routeProperties](t, s, "AWS::ApiGatewayV2::Route") {
		assert.Contains(t, cors.AllowMethods, strings.Fields(route.RouteKey)[0])
	}
}

func TestACustomDomainServesTheAPI(t *testing.T) {
	type domain struct {
		DomainNameConfigurations []struct{ CertificateArn string }
	}
	assert.Equal(t, "Api.ApiEndpoint", synth(t, "dev").Outputs["ApiUrl"].Value)

	inZone := synth(t, "hosted")
	assert.Equal(t, "https://share.example.com", inZone.Outputs["ApiUrl"].Value)
	assert.Equal(t, "Api.ApiEndpoint", inZone.Outputs["ApiEndpoint"].Value)
	mapping := only[struct{ Stage, DomainName string }](t, inZone, "AWS::ApiGatewayV2::ApiMapping")
	assert.Equal(t, "AWS::ApiGatewayV2::Stage", inZone.Resources[mapping.Stage].Type)
	assert.Equal(t, "AWS::ApiGatewayV2::DomainName", inZone.Resources[mapping.DomainName].Type)
	assert.Equal(t, "share.example.com.", only[struct{ Name string }](t, inZone, "AWS::Route53::RecordSet").Name)
	assert.Equal(t, "DNS", only[struct{ ValidationMethod string }](t, inZone, "AWS::CertificateManager::Certificate").ValidationMethod)

	elsewhere := synth(t, "restored")
	assert.Equal(t, certificate, only[domain](t, elsewhere, "AWS::ApiGatewayV2::DomainName").DomainNameConfigurations[0].CertificateArn)
	assert.Empty(t, all[struct{}](t, elsewhere, "AWS::Route53::RecordSet"))
	assert.Contains(t, elsewhere.Outputs["DomainTarget"].Value, "RegionalDomainName")
}
