package stack_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/infra/template"
	"sharelinks/shared/settings"
	"sharelinks/shared/store/schema"
)

// A deploy replaces a resource whose logical id changes, or one of the properties checked here.
// If this fails, put the old value back: changing the test would empty a deployed service.
func TestADeployNeverReplacesWhatHoldsDataOrAnAddress(t *testing.T) {
	for _, name := range []string{"dev", "staging", "prod", "restored"} {
		s := synth(t, name)
		for id, resourceType := range map[string]string{
			"Table":       "AWS::DynamoDB::Table",
			"MediaBucket": "AWS::S3::Bucket",
			"UserPool":    "AWS::Cognito::UserPool",
			"EventsTopic": "AWS::SNS::Topic",
			"AlarmsTopic": "AWS::SNS::Topic",
			"Api":         "AWS::ApiGatewayV2::Api",
		} {
			assert.Equal(t, resourceType, s.Resources[id].Type, "%s in %s", id, name)
		}
		table := only[struct {
			TableName string
			KeySchema json.RawMessage
		}](t, s, "AWS::DynamoDB::Table")
		assert.Empty(t, table.TableName)
		assert.JSONEq(t, `[{"AttributeName":"pk","KeyType":"HASH"},{"AttributeName":"sk","KeyType":"RANGE"}]`, string(table.KeySchema))
		assert.Empty(t, only[struct{ BucketName string }](t, s, "AWS::S3::Bucket").BucketName)
	}
}

type tableProperties struct {
	BillingMode                      string
	DeletionProtectionEnabled        bool
	PointInTimeRecoverySpecification struct{ PointInTimeRecoveryEnabled bool }
	TimeToLiveSpecification          struct {
		AttributeName string
		Enabled       bool
	}
	GlobalSecondaryIndexes []struct {
		IndexName  string
		Projection struct{ NonKeyAttributes []string }
	}
}

func TestTheTableFollowsTheSchemaAndCanBeRestored(t *testing.T) {
	inEveryEnvironment(t, func(t *testing.T, s synthesised) {
		table := only[tableProperties](t, s, "AWS::DynamoDB::Table")
		assert.Equal(t, "PAY_PER_REQUEST", table.BillingMode)
		assert.True(t, table.PointInTimeRecoverySpecification.PointInTimeRecoveryEnabled)
		assert.True(t, table.TimeToLiveSpecification.Enabled)
		assert.Equal(t, schema.TimeToLive, table.TimeToLiveSpecification.AttributeName)
		require.Len(t, table.GlobalSecondaryIndexes, len(schema.Indexes))
		for i, index := range schema.Indexes {
			assert.Equal(t, index.Name, table.GlobalSecondaryIndexes[i].IndexName)
			assert.Equal(t, index.Projected, table.GlobalSecondaryIndexes[i].Projection.NonKeyAttributes)
		}
	})
}

func TestProdKeepsItsDataAndDevLetsItGo(t *testing.T) {
	for name, policy := range map[string]string{"prod": "Retain", "dev": "Delete"} {
		s, kept := synth(t, name), policy == "Retain"
		for _, id := range []string{"Table", "MediaBucket", "UserPool"} {
			assert.Equal(t, policy, s.Resources[id].DeletionPolicy, "%s in %s", id, name)
			assert.Equal(t, policy, s.Resources[id].UpdateReplacePolicy, "%s in %s", id, name)
		}
		assert.Equal(t, kept, s.protected, name)
		assert.Equal(t, kept, only[tableProperties](t, s, "AWS::DynamoDB::Table").DeletionProtectionEnabled, name)
		bucket := only[struct{ VersioningConfiguration struct{ Status string } }](t, s, "AWS::S3::Bucket")
		assert.Equal(t, kept, bucket.VersioningConfiguration.Status == "Enabled", name)
	}
}

func TestTheBucketIsPrivateAndTLSOnly(t *testing.T) {
	s := synth(t, "prod")
	bucket := only[struct{ PublicAccessBlockConfiguration map[string]bool }](t, s, "AWS::S3::Bucket")
	assert.Equal(t, map[string]bool{
		"BlockPublicAcls": true, "BlockPublicPolicy": true, "IgnorePublicAcls": true, "RestrictPublicBuckets": true,
	}, bucket.PublicAccessBlockConfiguration)
	statements := only[struct{ PolicyDocument template.Policy }](t, s, "AWS::S3::BucketPolicy").PolicyDocument.Statement
	require.Len(t, statements, 1)
	assert.Equal(t, "Deny", statements[0].Effect)
	assert.Equal(t, "false", statements[0].Condition["Bool"]["aws:SecureTransport"])
}

func TestBrowsersOfTheAllowedOriginsCanUpload(t *testing.T) {
	type rule struct{ AllowedMethods, AllowedOrigins []string }
	type bucket struct{ CorsConfiguration struct{ CorsRules []rule } }
	dev := synth(t, "dev")
	assert.Contains(t, only[bucket](t, dev, "AWS::S3::Bucket").CorsConfiguration.CorsRules, rule{[]string{"PUT"}, dev.env.CORSOrigins})
	assert.Empty(t, only[bucket](t, synth(t, "restored"), "AWS::S3::Bucket").CorsConfiguration.CorsRules)
}

func TestTheHostsBucketIsUsedWithItsKey(t *testing.T) {
	s := synth(t, "hosted")
	assert.Empty(t, all[struct{}](t, s, "AWS::S3::Bucket"))
	assert.Equal(t, "host-media", s.functions["get-audio"].Environment.Variables[settings.MediaBucket])
	assert.Equal(t, "host-media", s.functions["get-page"].Environment.Variables[settings.MediaBucket])
	assert.Subset(t, s.functions["get-audio"].Grants, []template.Grant{
		{Action: "s3:GetObject", Resource: "arn:aws:s3:::host-media/*"},
		{Action: "kms:Decrypt", Resource: mediaKey},
	})
	assert.Subset(t, s.functions["create-upload"].Grants, []template.Grant{
		{Action: "s3:PutObject", Resource: "arn:aws:s3:::host-media/uploads/*"},
		{Action: "kms:GenerateDataKey", Resource: mediaKey},
	})
}

func TestARestoredTableTakesOverEverywhere(t *testing.T) {
	s := synth(t, "restored")
	relay := s.functions["relay"]
	assert.Equal(t, "from-backup", relay.Environment.Variables[settings.TableName])
	assert.Contains(t, relay.Grants, template.Grant{Action: "dynamodb:Query", Resource: template.TableARN("from-backup") + "/index/outbox"})
	assert.Equal(t, "from-backup", alarmsByName(t, s)["sharelinks-restored-outbox-age"].Dimensions[0].Value)
	for name, function := range s.functions {
		for _, grant := range function.Grants {
			assert.NotContains(t, grant.Resource, template.TableARN("Table"), name)
		}
	}
}
