package stack

import (
	"github.com/aws/aws-cdk-go/awscdk/v2"
	"github.com/aws/aws-cdk-go/awscdk/v2/awsdynamodb"
	"github.com/aws/aws-cdk-go/awscdk/v2/awss3"
	"github.com/aws/jsii-runtime-go"

	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/store/schema"
)

func (b *builder) addTable() {
	table := awsdynamodb.NewTable(b.stack, new("Table"), &awsdynamodb.TableProps{
		PartitionKey:                     attribute(schema.Partition),
		SortKey:                          attribute(schema.Sort),
		TimeToLiveAttribute:              new(schema.TimeToLive),
		BillingMode:                      awsdynamodb.BillingMode_PAY_PER_REQUEST,
		PointInTimeRecoverySpecification: &awsdynamodb.PointInTimeRecoverySpecification{PointInTimeRecoveryEnabled: new(true)},
		DeletionProtection:               new(b.env.ProtectData),
		RemovalPolicy:                    b.dataPolicy(),
	})
	pin(table, "Table")
	for _, index := range schema.Indexes {
		table.AddGlobalSecondaryIndex(indexProps(index))
	}
	b.table = resource{*table.TableName(), *table.TableArn()}

	// A restore makes a new table. The stack's own stays as it is, so that one can go back to it.
	if name := b.env.Variable(settings.TableName); name != "" {
		b.table = resource{name, *awsdynamodb.Table_FromTableName(b.stack, new("RestoredTable"), &name).TableArn()}
	}
	b.output("TableName", "The table that the functions use", &b.table.name)
}

func attribute(key schema.Key) *awsdynamodb.Attribute {
	types := map[schema.Type]awsdynamodb.AttributeType{
		schema.String: awsdynamodb.AttributeType_STRING,
		schema.Number: awsdynamodb.AttributeType_NUMBER,
	}
	return &awsdynamodb.Attribute{Name: &key.Name, Type: types[key.Type]}
}

func indexProps(index schema.Index) *awsdynamodb.GlobalSecondaryIndexProps {
	props := &awsdynamodb.GlobalSecondaryIndexProps{
		IndexName:      &index.Name,
		PartitionKey:   attribute(index.Partition),
		SortKey:        attribute(index.Sort),
		ProjectionType: awsdynamodb.ProjectionType_KEYS_ONLY,
	}
	if len(index.Projected) > 0 {
		props.ProjectionType = awsdynamodb.ProjectionType_INCLUDE
		props.NonKeyAttributes = jsii.Strings(index.Projected...)
	}
	return props
}

func (b *builder) addBucket() {
	var bucket awss3.IBucket
	if name := b.env.Variable(settings.MediaBucket); name != "" {
		bucket = awss3.Bucket_FromBucketName(b.stack, new("HostBucket"), &name)
	} else {
		bucket = b.newBucket()
	}
	b.bucket = resource{*bucket.BucketName(), *bucket.BucketArn()}
	b.output("MediaBucketName", "The bucket of audio and attachments", &b.bucket.name)
}

func (b *builder) newBucket() awss3.Bucket {
	props := &awss3.BucketProps{
		BlockPublicAccess: awss3.BlockPublicAccess_BLOCK_ALL(),
		ObjectOwnership:   awss3.ObjectOwnership_BUCKET_OWNER_ENFORCED,
		Encryption:        awss3.BucketEncryption_S3_MANAGED,
		EnforceSSL:        new(true),
		Cors:              b.bucketCORS(),
		RemovalPolicy:     b.dataPolicy(),
	}
	if b.env.ProtectData {
		props.Versioned = new(true)
		props.LifecycleRules = &[]*awss3.LifecycleRule{{
			NoncurrentVersionExpiration: days(35), // as far back as the table can be restored
			ExpiredObjectDeleteMarker:   new(true),
		}}
	}
	bucket := awss3.NewBucket(b.stack, new("MediaBucket"), props)
	pin(bucket, "MediaBucket")
	if b.env.ProtectData {
		// A bucket that outlives the stack must stay TLS-only.
		bucket.Policy().ApplyRemovalPolicy(awscdk.RemovalPolicy_RETAIN)
	}
	suppress(bucket, "S1", "Clients reach objects only by presigned URLs, and each request for one is in the API's access log.")
	return bucket
}

func (b *builder) bucketCORS() *[]*awss3.CorsRule {
	if len(b.env.CORSOrigins) == 0 {
		return nil
	}
	// A browser that follows the API's redirect to here sends the origin "null". The signature is
	// what admits it.
	return &[]*awss3.CorsRule{corsRule(routes.DownloadCORS, "*"), corsRule(routes.UploadCORS, b.env.CORSOrigins...)}
}

func corsRule(rules routes.CORSRules, origins ...string) *awss3.CorsRule {
	rule := &awss3.CorsRule{
		AllowedOrigins: jsii.Strings(origins...),
		AllowedMethods: enums[awss3.HttpMethods](rules.Methods),
		AllowedHeaders: jsii.Strings(rules.RequestHeaders...),
		MaxAge:         new(float64(routes.CORSMaxAgeSeconds)),
	}
	if len(rules.ExposedHeaders) > 0 {
		rule.ExposedHeaders = jsii.Strings(rules.ExposedHeaders...)
	}
	return rule
}
