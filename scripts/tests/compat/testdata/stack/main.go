// This synthesises a tree's stack for each environment in a file and in the tree's own cdk.json, in a
// scratch folder. It prints as JSON what a deploy must keep: the outputs, each function's routes and
// variables, and the resources that hold data or an address.
package main

import (
	"encoding/json"
	"log"
	"os"
	"path/filepath"

	"github.com/aws/aws-cdk-go/awscdk/v2"
	"github.com/aws/jsii-runtime-go"

	"sharelinks/infra/config"
	"sharelinks/infra/stack"
	"sharelinks/infra/template"
	"sharelinks/scripts/bundle"
	"sharelinks/shared/routes"
)

// lasting gives, for each type, the properties whose change would replace the resource or fail its
// update. An unset one must stay unset.
var lasting = map[string][]string{
	"AWS::DynamoDB::Table":                 {"TableName", "KeySchema", "LocalSecondaryIndexes", "ImportSourceSpecification"},
	"AWS::S3::Bucket":                      {"BucketName", "BucketNamePrefix", "BucketNamespace"},
	"AWS::Logs::LogGroup":                  {"LogGroupName", "LogGroupClass"},
	"AWS::KMS::Key":                        {"KeySpec", "KeyUsage", "MultiRegion", "Origin"},
	"AWS::SNS::Topic":                      {"TopicName", "FifoTopic"},
	"AWS::SNS::Subscription":               {"TopicArn", "Protocol", "Endpoint"},
	"AWS::Lambda::Function":                {"FunctionName", "PackageType", "TenancyConfig"},
	"AWS::Cognito::UserPool":               {"AliasAttributes", "UsernameAttributes", "UsernameConfiguration"},
	"AWS::Cognito::UserPoolClient":         {"UserPoolId", "GenerateSecret"},
	"AWS::Cognito::UserPoolDomain":         {"UserPoolId", "Domain"},
	"AWS::Cognito::UserPoolResourceServer": {"UserPoolId", "Identifier"},
	"AWS::ApiGatewayV2::Api":               {"ProtocolType"},
	"AWS::ApiGatewayV2::Stage":             {"ApiId", "StageName"},
	"AWS::ApiGatewayV2::DomainName":        {"DomainName"},
	"AWS::ApiGatewayV2::ApiMapping":        {"DomainName", "ApiMappingKey"},
	"AWS::Route53::RecordSet":              {"HostedZoneId", "HostedZoneName", "Name"},
	"AWS::CertificateManager::Certificate": {
		"DomainName", "SubjectAlternativeNames", "DomainValidationOptions", "ValidationMethod", "KeyAlgorithm", "CertificateAuthorityArn",
	},
}

type kept struct {
	Name      string                    `json:"name"`
	Outputs   map[string]string         `json:"outputs"`
	Functions map[string]bool           `json:"functions"`
	Resources map[string]map[string]any `json:"resources"`
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	check(os.Setenv("CDK_VALIDATION", "false")) // it doubles the time, and changes no template
	defer jsii.Close()
	given, scratch := must(os.ReadFile(os.Args[1])), os.Args[2]
	code := stack.Code{Dir: filepath.Join(scratch, "code"), Arch: bundle.Lambda.Arch}
	for _, function := range routes.Table {
		bootstrap := bundle.Bootstrap(code.Dir, function.Name)
		check(os.MkdirAll(filepath.Dir(bootstrap), 0o755))
		check(os.WriteFile(bootstrap, []byte(function.Name), 0o755))
	}
	var file struct{ Context map[string]any } // its feature flags can change logical ids
	check(json.Unmarshal(must(os.ReadFile("cdk.json")), &file))

	report := map[string]kept{}
	for label, environments := range map[string][]byte{"given": given, "cdk.json": must(json.Marshal(file.Context["environments"]))} {
		var names map[string]struct{}
		check(json.Unmarshal(environments, &names))
		for name := range names {
			app := awscdk.NewApp(&awscdk.AppProps{Outdir: new(filepath.Join(scratch, label, name)), Context: &file.Context})
			stackName := stack.New(app, must(config.Load(environments, name)), code).StackName()
			report[label+" "+name] = keptOf(label, *stackName, must(template.Read(*app.Synth(nil).GetStackByName(stackName).TemplateFullPath())))
		}
	}
	check(json.NewEncoder(os.Stdout).Encode(report))
}

func keptOf(label, name string, source template.Template) kept {
	k := kept{name, map[string]string{}, map[string]bool{}, map[string]map[string]any{}}
	for name, output := range source.Outputs {
		// The dashboard holds nothing, and cdk.json may turn it off. The given environments hold it to the release.
		if name != "DashboardName" || label == "given" {
			k.Outputs[name] = output.Value
		}
	}
	for name, function := range must(source.Functions()) {
		for _, key := range function.RouteKeys {
			k.Functions[name+" serves "+key] = true
		}
		for variable := range function.Environment.Variables {
			k.Functions[name+" is given "+variable] = true
		}
	}
	for id, resource := range source.Resources {
		names, lasts := lasting[resource.Type]
		if !lasts {
			continue
		}
		var properties map[string]any
		check(json.Unmarshal(resource.Properties, &properties))
		k.Resources[id] = map[string]any{"Type": resource.Type, "DeletionPolicy": resource.DeletionPolicy}
		for _, name := range names {
			k.Resources[id][name] = properties[name]
		}
		// A table can gain these, but not change them.
		for list, key := range map[string]string{"GlobalSecondaryIndexes": "IndexName", "AttributeDefinitions": "AttributeName"} {
			entries, _ := properties[list].([]any)
			for _, entry := range entries {
				k.Resources[id][list+"."+entry.(map[string]any)[key].(string)] = entry
			}
		}
	}
	return k
}
