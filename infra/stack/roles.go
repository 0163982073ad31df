package stack

import (
	"slices"

	"github.com/aws/aws-cdk-go/awscdk/v2/awsiam"
	"github.com/aws/aws-cdk-go/awscdk/v2/awslogs"
	"github.com/aws/jsii-runtime-go"
	"github.com/cdklabs/cdk-nag-go/cdknag/v2"

	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/store/schema"
)

// newRole grants a function its own log group and its row's needs. The policy is part of the role,
// so the function never runs before it has it.
func (b *builder) newRole(function routes.Function, logs awslogs.LogGroup) awsiam.Role {
	statements := []awsiam.PolicyStatement{allow(*logs.LogGroupArn(), "logs:CreateLogStream", "logs:PutLogEvents")}
	needs := function.Needs
	if b.env.Variable(settings.MessageURL) != "" {
		needs = slices.Concat(needs, function.FetchNeeds)
	}
	for _, need := range needs {
		statements = append(statements, b.grant(need)...)
	}
	role := awsiam.NewRole(b.stack, new(string(function.Name)+"-role"), &awsiam.RoleProps{
		AssumedBy: awsiam.NewServicePrincipal(new("lambda.amazonaws.com"), nil),
		InlinePolicies: &map[string]awsiam.PolicyDocument{
			"needs": awsiam.NewPolicyDocument(&awsiam.PolicyDocumentProps{Statements: &statements}),
		},
	})
	if function.Has(routes.ReadMedia) {
		b.suppressObjectWildcard(role, `\/\*`, "A message may name any object of the media bucket as its audio or attachment.")
	}
	if function.Has(routes.WriteMedia) {
		b.suppressObjectWildcard(role, `\/uploads\/\*`, "Each upload gets a new random key under this prefix.")
	}
	return role
}

func (b *builder) suppressObjectWildcard(role awsiam.Role, keyPattern, reason string) {
	bucket := `(<MediaBucket\.Arn>|arn:[^\/]+:s3:::[^\/]+)`
	suppress(role, "IAM5", reason, &cdknag.RegexAppliesTo{Regex: new("/^Resource::" + bucket + keyPattern + "$/")})
}

func (b *builder) grant(need routes.Need) []awsiam.PolicyStatement {
	onTable := func(action string) []awsiam.PolicyStatement {
		return []awsiam.PolicyStatement{allow(b.table.arn, action)}
	}
	onIndex := func(index schema.Index) []awsiam.PolicyStatement {
		return []awsiam.PolicyStatement{allow(b.table.arn+"/index/"+index.Name, "dynamodb:Query")}
	}
	switch need {
	case routes.ReadItems:
		return onTable("dynamodb:BatchGetItem")
	case routes.PutItems:
		return onTable("dynamodb:PutItem")
	case routes.UpdateItems:
		return onTable("dynamodb:UpdateItem")
	case routes.DeleteItems:
		return onTable("dynamodb:DeleteItem")
	case routes.QueryTable:
		return onTable("dynamodb:Query")
	case routes.ScanTable:
		return onTable("dynamodb:Scan")
	case routes.QueryByMessage:
		return onIndex(schema.ByMessage)
	case routes.QueryByCreator:
		return onIndex(schema.ByCreator)
	case routes.QueryOutbox:
		return onIndex(schema.Outbox)
	case routes.ReadMedia:
		return b.onMedia("*", "s3:GetObject", "kms:Decrypt")
	case routes.WriteMedia:
		return b.onMedia(routes.UploadPrefix+"*", "s3:PutObject", "kms:GenerateDataKey")
	case routes.Publish:
		// SNS uses the topic's key in the publisher's name.
		return []awsiam.PolicyStatement{
			allow(*b.events.TopicArn(), "sns:Publish"),
			allow(*b.topicKey.KeyArn(), topicKeyActions...),
		}
	}
	panic("the stack has no grant for the need " + need)
}

var topicKeyActions = []string{"kms:Decrypt", "kms:GenerateDataKey"}

// onMedia grants what a presigned URL will do: S3 checks it against the role that signed it.
func (b *builder) onMedia(keys, action, keyAction string) []awsiam.PolicyStatement {
	statements := []awsiam.PolicyStatement{allow(b.bucket.arn+"/"+keys, action)}
	if b.env.MediaKeyARN == "" {
		return statements
	}
	useKey := allow(b.env.MediaKeyARN, keyAction)
	useKey.AddCondition(new("StringEquals"), map[string]string{"kms:ViaService": "s3." + *b.stack.Region() + ".amazonaws.com"})
	return append(statements, useKey)
}

func allow(resource string, actions ...string) awsiam.PolicyStatement {
	return awsiam.NewPolicyStatement(&awsiam.PolicyStatementProps{
		Actions:   jsii.Strings(actions...),
		Resources: jsii.Strings(resource),
	})
}
