package stack

import (
	"cmp"
	"path/filepath"

	"github.com/aws/aws-cdk-go/awscdk/v2"
	"github.com/aws/aws-cdk-go/awscdk/v2/awslambda"
	"github.com/aws/aws-cdk-go/awscdk/v2/awslogs"

	"sharelinks/scripts/bundle"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

const (
	// Lambda gives CPU in proportion to memory, so this is chosen for speed, not for room.
	defaultMemoryMB = 1024
	// An endpoint gives up by itself before this, with an answer and a log line. API Gateway waits for 30.
	defaultTimeoutSeconds = 29
)

func (b *builder) addFunctions(code Code) {
	architecture := awslambda.Architecture_ARM_64()
	if code.Arch == "amd64" {
		architecture = awslambda.Architecture_X86_64()
	}
	b.functions = map[routes.Name]awslambda.Function{}
	for _, function := range b.rows {
		id := string(function.Name) // SAM finds a function by its construct's id
		name := b.env.StackName() + "-" + id
		logs := b.newLogGroup(id+"-logs", "/aws/lambda/"+name)
		b.functions[function.Name] = awslambda.NewFunction(b.stack, &id, &awslambda.FunctionProps{
			FunctionName: &name,
			Runtime:      awslambda.Runtime_PROVIDED_AL2023(),
			Architecture: architecture,
			Handler:      new("bootstrap"),
			Code:         awslambda.Code_FromAsset(new(filepath.Dir(bundle.Bootstrap(code.Dir, function.Name))), nil),
			MemorySize:   new(float64(b.memoryMB(function))),
			Timeout:      seconds(float64(cmp.Or(function.TimeoutSeconds, defaultTimeoutSeconds))),
			Environment:  b.variables(function),
			Role:         b.newRole(function, logs),
			LogGroup:     logs,

			ReservedConcurrentExecutions: b.reservedConcurrency(function),
		})
		// The reference to the role orders the two already, and cfn-lint objects to saying it twice.
		b.functions[function.Name].Node().DefaultChild().(awscdk.CfnResource).AddDeletionOverride(new("DependsOn"))
	}
}

func (b *builder) memoryMB(function routes.Function) int {
	wanted := cmp.Or(function.MemoryMB, defaultMemoryMB)
	if b.env.MaxMemoryMB == nil {
		return wanted
	}
	return min(wanted, *b.env.MaxMemoryMB)
}

// reservedConcurrency keeps instances for revoking when readers have taken the rest of the account's.
func (b *builder) reservedConcurrency(function routes.Function) *float64 {
	if b.env.ReservedConcurrency == nil || function.Name != routes.RevokeAccess && function.Name != routes.Relay {
		return nil
	}
	return new(float64(*b.env.ReservedConcurrency))
}

// newLogGroup makes a group that goes with the stack: one left behind would block its name.
func (b *builder) newLogGroup(id, name string) awslogs.LogGroup {
	group := awslogs.NewLogGroup(b.stack, &id, &awslogs.LogGroupProps{
		LogGroupName:  &name,
		RemovalPolicy: awscdk.RemovalPolicy_DESTROY,
	})
	group.Node().DefaultChild().(awslogs.CfnLogGroup).SetRetentionInDays(new(float64(b.env.LogRetentionDays)))
	return group
}

// variables returns a function's environment. A variable that is not set is declared empty, which
// the function reads as unset: SAM overrides only what a template declares.
func (b *builder) variables(function routes.Function) *map[string]*string {
	supplied := map[string]string{
		settings.TableName:       b.table.name,
		settings.MediaBucket:     b.bucket.name,
		settings.TopicARN:        *b.events.TopicArn(),
		settings.OIDCIssuer:      b.identity.issuer,
		settings.OIDCAudience:    b.identity.audience,
		settings.OIDCJWKSURL:     b.identity.jwksURL,
		settings.OIDCHostClients: b.identity.hostClients,
		settings.BasePath:        b.env.BasePath,
		settings.PublicBaseURL:   b.env.PublicBaseURL(),
	}
	variables := map[string]*string{}
	for name, value := range bundle.RuntimeEnv() {
		variables[name] = &value
	}
	for _, name := range settings.Declared(function) {
		variables[name] = new(cmp.Or(supplied[name], b.env.Variable(name)))
	}
	return &variables
}
