// Package stack describes one environment's CloudFormation stack, from the route table and the
// table's schema.
package stack

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/aws/aws-cdk-go/awscdk/v2"
	"github.com/aws/aws-cdk-go/awscdk/v2/awskms"
	"github.com/aws/aws-cdk-go/awscdk/v2/awslambda"
	"github.com/aws/aws-cdk-go/awscdk/v2/awslogs"
	"github.com/aws/aws-cdk-go/awscdk/v2/awssns"
	"github.com/aws/constructs-go/constructs/v10"
	"github.com/cdklabs/cdk-nag-go/cdknag/v2"

	"sharelinks/infra/config"
	"sharelinks/infra/internal/deployed"
	"sharelinks/shared/routes"
)

// Code says where bundle.Build has put the functions, and for which GOARCH.
type Code struct{ Dir, Arch string }

// version is the one that bundle.Build put in the functions, so the output cannot differ from their logs.
func (c Code) version() string {
	built, err := os.ReadFile(filepath.Join(c.Dir, "VERSION"))
	if err != nil { // they were built some other way
		return "dev"
	}
	return string(built)
}

// builder holds the parts that later parts refer to.
type builder struct {
	stack awscdk.Stack
	env   config.Environment
	rows  []routes.Function

	table      resource
	bucket     resource
	topicKey   awskms.Key
	events     awssns.Topic
	identity   identity
	functions  map[routes.Name]awslambda.Function
	accessLogs awslogs.LogGroup
}

// resource is the name and the ARN of something that the stack makes or that exists already.
type resource struct{ name, arn string }

// New adds the environment's stack to the app. It is one stack because SAM finds an API's
// functions only in the API's own template.
func New(app awscdk.App, env config.Environment, code Code) awscdk.Stack {
	b := builder{env: env, rows: deployed.Rows(env.MCP), stack: awscdk.NewStack(app, new(env.StackName()), &awscdk.StackProps{
		Description:           new("Message share links (" + env.Name + ")"),
		Env:                   &awscdk.Environment{Account: optional(env.Account), Region: optional(env.Region)},
		TerminationProtection: new(env.ProtectData),
		Tags:                  &map[string]*string{"service": new("sharelinks"), "environment": new(env.Name)},
	})}
	// By these SAM finds each function's name and code. The CLI objects to them in cdk.json.
	b.stack.Node().SetContext(new("aws:cdk:enable-asset-metadata"), true)
	b.stack.Node().SetContext(new("aws:cdk:enable-path-metadata"), true)
	b.addTable()
	b.addBucket()
	b.addEventsTopic()
	b.addIdentity()
	b.addFunctions(code)
	b.output("Version", "The version of the functions, as in their log lines", new(code.version()))
	b.addRelayTriggers()
	b.addMonitoring(b.addAPI())
	b.nameNestedResourcesForSAM()
	awscdk.Aspects_Of(b.stack).Add(cdknag.NewAwsSolutionsChecks(nil), nil)
	return b.stack
}

// nameNestedResourcesForSAM stops SAM's warning about each resource whose path is longer than
// stack/id/Resource. The others keep the id in their path, by which SAM finds a function.
func (b *builder) nameNestedResourcesForSAM() {
	for _, construct := range *b.stack.Node().FindAll(constructs.ConstructOrder_PREORDER) {
		if nested, ok := construct.(awscdk.CfnResource); ok && strings.Count(*nested.Node().Path(), "/") > 2 {
			nested.AddMetadata(new("SamResourceId"), nested.LogicalId())
		}
	}
}

// dataPolicy says what becomes of stored data when its resource leaves the stack.
func (b *builder) dataPolicy() awscdk.RemovalPolicy {
	if b.env.ProtectData {
		return awscdk.RemovalPolicy_RETAIN
	}
	return awscdk.RemovalPolicy_DESTROY
}

func (b *builder) output(name, description string, value *string) {
	awscdk.NewCfnOutput(b.stack, &name, &awscdk.CfnOutputProps{Description: &description, Value: value})
}

// pin fixes a construct's logical id. CloudFormation replaces a resource whose id changes, and the
// CDK's own ids change when code moves.
func pin(construct constructs.IConstruct, logicalID string) {
	construct.Node().DefaultChild().(awscdk.CfnResource).OverrideLogicalId(&logicalID)
}

// suppress waives one cdk-nag rule on one construct, and only for the given findings if any.
func suppress(construct constructs.IConstruct, rule, reason string, findings ...any) {
	suppression := &cdknag.NagPackSuppression{Id: new("AwsSolutions-" + rule), Reason: &reason}
	if len(findings) > 0 {
		suppression.AppliesTo = &findings
	}
	cdknag.NagSuppressions_AddResourceSuppressions(construct, &[]*cdknag.NagPackSuppression{suppression}, nil)
}

func optional(value string) *string {
	if value == "" {
		return nil
	}
	return &value
}

func enums[Enum ~string](values []string) *[]Enum {
	converted := make([]Enum, len(values))
	for i, value := range values {
		converted[i] = Enum(value)
	}
	return &converted
}

func seconds(count float64) awscdk.Duration { return awscdk.Duration_Seconds(&count) }

func days(count float64) awscdk.Duration { return awscdk.Duration_Days(&count) }
