//go:build template

package rehearsal

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/aws/aws-lambda-go/events"

	"sharelinks/infra/template"
	"sharelinks/scripts/local/issuer"
	"sharelinks/scripts/rie"
	"sharelinks/shared/settings"
)

// function is one of the template's functions, and the record of what it did.
type function struct {
	template.Function
	name       string
	deployment *deployment
	endpoint   string // its own way to AWS, which tells its calls from the others'

	starting sync.Mutex
	running  *rie.Function

	mutex    sync.Mutex
	log      strings.Builder
	calls    []template.Call
	failures []string
}

// environment is the template's, with the addresses of the stand-ins and what Lambda itself sets.
// A variable that the template lacks stays missing.
func (f *function) environment() map[string]string {
	d, variables := f.deployment, maps.Clone(f.Environment.Variables)
	for name, standIn := range map[string]string{
		settings.OIDCIssuer:  d.issuerURL,
		settings.OIDCJWKSURL: d.issuerURL + issuer.JWKSPath,
		settings.WhoamiURL:   d.issuerURL + issuer.WhoamiPath,
		settings.MessageURL:  d.hostURL + "/messages/" + settings.IDPlaceholder,
	} {
		if variables[name] != "" {
			variables[name] = standIn
		}
	}
	for name, value := range map[string]string{
		settings.PublicBaseURL: d.url,   // the request's own domain would be taken for https
		settings.CallTimeout:   "20000", // a busy machine is no finding
	} {
		if _, declared := variables[name]; declared {
			variables[name] = value
		}
	}
	maps.Copy(variables, map[string]string{
		settings.Endpoint:                 f.endpoint,
		settings.Region:                   template.Region,
		settings.AccessKeyID:              accessKeyID,
		settings.SecretAccessKey:          secretAccessKey,
		settings.SessionToken:             sessionToken,
		"AWS_LAMBDA_FUNCTION_NAME":        f.name,
		"AWS_LAMBDA_FUNCTION_TIMEOUT":     strconv.Itoa(f.Timeout),
		"AWS_LAMBDA_FUNCTION_MEMORY_SIZE": strconv.Itoa(f.MemorySize),
	})
	return variables
}

func (f *function) start() (_ *rie.Function, err error) {
	f.starting.Lock()
	defer f.starting.Unlock()
	if f.running == nil {
		f.running, err = rie.Start(context.Background(), rie.Options{Bootstrap: bootstraps[f.AssetPath], Env: f.environment(), Log: f})
	}
	return f.running, err
}

func (f *function) stop() {
	f.starting.Lock()
	defer f.starting.Unlock()
	if f.running != nil {
		f.running.Close()
	}
}

// invoke sends an event in the name of one of AWS's services.
func (f *function) invoke(ctx context.Context, service string, event any) (reply []byte, err error) {
	defer func() {
		if err != nil {
			f.fail("%v\n%s", err, f.logged())
		}
	}()
	if !slices.Contains(f.Invokers, service) {
		return nil, fmt.Errorf("%s has no permission to invoke it", service)
	}
	payload, err := json.Marshal(event)
	if err != nil {
		return nil, err
	}
	running, err := f.start()
	if err != nil {
		return nil, err
	}
	return running.Invoke(ctx, payload)
}

func (f *function) serveRoute(ctx context.Context, event events.APIGatewayV2HTTPRequest) (response events.APIGatewayV2HTTPResponse, err error) {
	reply, err := f.invoke(ctx, "apigateway.amazonaws.com", event)
	if err == nil {
		err = json.Unmarshal(reply, &response)
	}
	return response, err
}

// Write takes what the function logs.
func (f *function) Write(text []byte) (int, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return f.log.Write(text)
}

func (f *function) logged() string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return f.log.String()
}

func (f *function) fail(format string, args ...any) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.failures = append(f.failures, f.name+" failed: "+fmt.Sprintf(format, args...))
}

func (f *function) findings() []string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	findings := slices.Clone(f.failures)
	refused, unused := template.Audit(f.Grants, f.calls)
	for _, call := range refused {
		findings = append(findings, fmt.Sprintf("%s is refused %s on %s", f.name, call.Action, call.Resource))
	}
	for _, grant := range unused {
		// Whether the host's own bucket uses the key that the settings name, no template can say.
		if !strings.HasPrefix(grant.Resource, "arn:aws:kms:") {
			findings = append(findings, fmt.Sprintf("%s never used %s on %s", f.name, grant.Action, grant.Resource))
		}
	}
	return findings
}
