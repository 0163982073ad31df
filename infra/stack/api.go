package stack

import (
	"cmp"
	"strings"

	"github.com/aws/aws-cdk-go/awscdk/v2/awsapigatewayv2"
	"github.com/aws/aws-cdk-go/awscdk/v2/awsapigatewayv2integrations"
	"github.com/aws/jsii-runtime-go"

	"sharelinks/infra/config"
	"sharelinks/shared/routes"
)

// accessLogFormat has the route and never the path or the query: a link's id is its secret, and
// so is a ticket.
const accessLogFormat = `{"time":"$context.requestTime","requestId":"$context.requestId",` +
	`"route":"$context.routeKey","status":"$context.status","latencyMs":"$context.responseLatency",` +
	`"bytes":"$context.responseLength","ip":"$context.identity.sourceIp",` +
	`"gatewayError":"$context.error.responseType","functionError":"$context.integrationErrorMessage"}`

// routeSettings has CloudFormation's spelling, because the CDK passes it on as it is.
type routeSettings map[string]int

func throttled(throttle config.Throttle) routeSettings {
	return routeSettings{"ThrottlingRateLimit": throttle.Rate, "ThrottlingBurstLimit": throttle.Burst}
}

func (b *builder) addAPI() awsapigatewayv2.HttpApi {
	api := awsapigatewayv2.NewHttpApi(b.stack, new("Api"), &awsapigatewayv2.HttpApiProps{
		ApiName:            new(b.env.StackName()),
		CreateDefaultStage: new(false),
		CorsPreflight:      b.apiCORS(),
	})
	pin(api, "Api") // a new API has a new address, and every link made with the old one would die
	stage := b.newStage(api)
	tighter := map[string]routeSettings{}
	for _, function := range b.rows {
		for key, route := range b.addRoutes(api, function) {
			// API Gateway refuses the settings of a route that does not exist yet.
			stage.Node().AddDependency(route)
			if function.PasswordThrottle {
				tighter[key] = throttled(b.env.PasswordThrottle)
			}
		}
	}
	stage.SetRouteSettings(tighter)
	b.addDomain(stage)
	b.output("ApiUrl", "The address of the API and its pages", new(cmp.Or(b.env.PublicBaseURL(), *api.ApiEndpoint())))
	b.output("ApiEndpoint", "API Gateway's own address, for a CDN to forward to", api.ApiEndpoint())
	return api
}

// addRoutes returns the function's routes by their keys.
func (b *builder) addRoutes(api awsapigatewayv2.HttpApi, function routes.Function) map[string]awsapigatewayv2.HttpRoute {
	integration := awsapigatewayv2integrations.NewHttpLambdaIntegration(new(string(function.Name)), b.functions[function.Name],
		&awsapigatewayv2integrations.HttpLambdaIntegrationProps{
			PayloadFormatVersion:   awsapigatewayv2.PayloadFormatVersion_VERSION_2_0(),
			ScopePermissionToRoute: new(false), // one permission, for this API, serves all its routes
		})
	added := map[string]awsapigatewayv2.HttpRoute{}
	for _, key := range function.RouteKeys(b.env.BasePath) {
		method, path, _ := strings.Cut(key, " ")
		added[key] = (*api.AddRoutes(&awsapigatewayv2.AddRoutesOptions{
			Path:        &path,
			Methods:     &[]awsapigatewayv2.HttpMethod{awsapigatewayv2.HttpMethod(method)},
			Integration: integration,
		}))[0]
		suppress(added[key], "APIG4", authorizerReason(function))
	}
	return added
}

func authorizerReason(function routes.Function) string {
	if function.Callers == routes.Public {
		return "It reads no credentials. It shows only what is open to all, or checks a ticket."
	}
	if function.Callers == routes.Anyone {
		return "Public links open without credentials, which no authorizer allows. The function checks a token if there is one."
	}
	return "The function checks the token, so that every route takes the same credentials and gives the same error body."
}

// newStage makes the $default stage, which adds nothing to a path.
func (b *builder) newStage(api awsapigatewayv2.HttpApi) awsapigatewayv2.CfnStage {
	stage := awsapigatewayv2.NewHttpStage(b.stack, new("Stage"), &awsapigatewayv2.HttpStageProps{
		HttpApi:    api,
		AutoDeploy: new(true),
		Throttle: &awsapigatewayv2.ThrottleSettings{
			RateLimit:  new(float64(b.env.Throttle.Rate)),
			BurstLimit: new(float64(b.env.Throttle.Burst)),
		},
	}).Node().DefaultChild().(awsapigatewayv2.CfnStage)
	// Under /aws/vendedlogs/, delivery still works in an account whose log resource policy is full.
	b.accessLogs = b.newLogGroup("AccessLogs", "/aws/vendedlogs/"+b.env.StackName()+"/access")
	stage.SetAccessLogSettings(&awsapigatewayv2.CfnStage_AccessLogSettingsProperty{
		DestinationArn: b.accessLogs.LogGroupArn(),
		Format:         new(accessLogFormat),
	})
	return stage
}

func (b *builder) apiCORS() *awsapigatewayv2.CorsPreflightOptions {
	if len(b.env.CORSOrigins) == 0 {
		return nil
	}
	return &awsapigatewayv2.CorsPreflightOptions{
		AllowOrigins:  jsii.Strings(b.env.CORSOrigins...),
		AllowMethods:  enums[awsapigatewayv2.CorsHttpMethod](routes.APICORS.Methods),
		AllowHeaders:  jsii.Strings(routes.APICORS.RequestHeaders...),
		ExposeHeaders: jsii.Strings(routes.APICORS.ExposedHeaders...),
		MaxAge:        seconds(routes.CORSMaxAgeSeconds),
	}
}
