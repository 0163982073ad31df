package config

import (
	"errors"
	"fmt"
	"maps"
	"net/mail"
	"regexp"
	"slices"
	"strings"

	"sharelinks/infra/internal/deployed"
	"sharelinks/shared/settings"
)

// Settable names the functions' variables that an environment may set. The stack supplies the rest.
var Settable = settings.SetBy(settings.Operator, settings.Deployer)

// retentionDays are the periods, up to ten years, that CloudWatch Logs accepts.
var retentionDays = []int{1, 3, 5, 7, 14, 30, 60, 90, 120, 150, 180, 365, 400, 545, 731, 1096, 1827, 2192, 2557, 2922, 3288, 3653}

// The memory sizes that Lambda accepts.
const leastMemoryMB, mostMemoryMB = 128, 10240

// problems gathers what is wrong, so that one run reports it all.
type problems []error

func (p *problems) unless(ok bool, format string, args ...any) {
	if !ok {
		*p = append(*p, fmt.Errorf(format, args...))
	}
}

// shape refuses a value that is set and does not match the pattern.
func (p *problems) shape(setting, value, pattern, want string) {
	p.unless(value == "" || regexp.MustCompile("^(?:"+pattern+")$").MatchString(value), "%s must be %s, not %q", setting, want, value)
}

// check also fills in BasePath.
func (e *Environment) check() error {
	var p problems
	p.shape("the name", e.Name, `[a-z](?:[a-z0-9-]{0,18}[a-z0-9])?`, "up to 20 lower-case letters, digits and dashes")
	p.shape("account", e.Account, `\d{12}`, "12 digits")
	p.shape("region", e.Region, `[a-z]+(?:-[a-z]+)+-\d+`, "a region such as eu-west-1")
	p.unless(slices.Contains(retentionDays, e.LogRetentionDays), "logRetentionDays must be one of %v", retentionDays)
	p.unless(e.Throttle.Rate > 0 && e.Throttle.Burst > 0, "throttle needs a rate and a burst above 0")
	p.unless(e.PasswordThrottle.Rate > 0 && e.PasswordThrottle.Burst > 0, "passwordThrottle needs a rate and a burst above 0")
	p.unless(e.Monitoring == FullMonitoring || e.Monitoring == BasicMonitoring, "monitoring must be %q or %q, not %q", FullMonitoring, BasicMonitoring, e.Monitoring)
	if limit := e.MaxMemoryMB; limit != nil {
		p.unless(*limit >= leastMemoryMB && *limit <= mostMemoryMB, "maxMemoryMB must be from %d to %d, not %d", leastMemoryMB, mostMemoryMB, *limit)
	}
	if reserved := e.ReservedConcurrency; reserved != nil {
		p.unless(*reserved > 0, "reservedConcurrency must be at least 1, or left out: with 0, Lambda would run no revocation")
	}
	for _, origin := range e.CORSOrigins {
		p.unless(origin != "", "corsOrigins must not hold an empty origin")
		p.shape("each of corsOrigins", origin, `\*|https?://[a-z0-9.-]+(?::\d+)?`, "* or an origin such as https://app.example.com")
	}
	if e.AlarmEmail != "" {
		address, err := mail.ParseAddress(e.AlarmEmail)
		p.unless(err == nil && address.Address == e.AlarmEmail, "alarmEmail must be one bare email address")
	}
	if e.Domain != nil {
		e.Domain.check(&p, e.Region)
	}
	e.checkVariables(&p)
	p.unless(!e.MCP || e.BasePath != deployed.MCPPath,
		"mcp cannot be true while %s is %s, since both would take /mcp: change one of them", settings.BasePath, deployed.MCPPath)
	e.checkVariablesFit(&p)
	e.checkIdentity(&p)
	e.checkMediaKey(&p)
	return errors.Join(p...)
}

func (d Domain) check(p *problems, region string) {
	p.unless(d.Name != "", "domain.name must be set")
	p.shape("domain.name", d.Name, `[a-z0-9-]+(?:\.[a-z0-9-]+)+`, "a lower-case host name")
	p.unless(d.CertificateARN != "" || d.HostedZoneID != "", "domain needs a certificateArn, or a hostedZoneId in which to get a certificate")
	p.unless((d.HostedZoneID == "") == (d.HostedZoneName == ""), "domain.hostedZoneId and domain.hostedZoneName must be set together")
	p.unless(d.HostedZoneName == "" || strings.HasSuffix("."+d.Name, "."+d.HostedZoneName), "domain.name must be inside domain.hostedZoneName")
	p.shape("domain.certificateArn", d.CertificateARN, arnPattern("acm", region, "certificate"), "the ARN of a certificate in the stack's region")
}

func arnPattern(service, region, kind string) string {
	where := `[a-z0-9-]+`
	if region != "" {
		where = regexp.QuoteMeta(region)
	}
	return `arn:[a-z-]+:` + service + `:` + where + `:\d{12}:` + kind + `/[\w-]+`
}

// checkVariables refuses now what a function would refuse at its first start.
func (e *Environment) checkVariables(p *problems) {
	for _, name := range slices.Sorted(maps.Keys(e.Variables)) {
		p.unless(slices.Contains(Settable, name), "variables cannot set %s, only %s", name, strings.Join(Settable, ", "))
	}
	loaded, err := settings.Load(e.Variable)
	if err != nil {
		*p = append(*p, err)
	}
	e.BasePath = loaded.BasePath
	for _, variable := range settings.Variables() {
		if form := variable.OnAWS; form.Pattern != "" {
			p.shape(variable.Name, e.Variable(variable.Name), form.Pattern, form.Words)
		}
	}
}

func (e *Environment) checkIdentity(p *problems) {
	if e.Variable(settings.OIDCIssuer) != "" {
		p.unless(strings.Trim(e.Variable(settings.OIDCAudience), ", ") != "", "%s needs %s", settings.OIDCIssuer, settings.OIDCAudience)
		return
	}
	for _, name := range []string{settings.OIDCAudience, settings.OIDCJWKSURL, settings.OIDCHostClients} {
		p.unless(e.Variable(name) == "", "%s needs %s; with neither, the stack makes a Cognito pool", name, settings.OIDCIssuer)
	}
	for _, reserved := range []string{"aws", "amazon", "cognito"} {
		p.unless(!strings.Contains(e.Name, reserved), "the name must not contain %q, which Cognito refuses in its domain", reserved)
	}
}

func (e *Environment) checkMediaKey(p *problems) {
	p.shape("mediaKeyArn", e.MediaKeyARN, arnPattern("kms", e.Region, "key"), "the ARN of a key (not an alias) in the stack's region")
	p.unless(e.MediaKeyARN == "" || e.Variable(settings.MediaBucket) != "", "mediaKeyArn needs %s: it is the key of an existing bucket", settings.MediaBucket)
}
