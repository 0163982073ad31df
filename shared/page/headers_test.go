package page

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/settings"
)

func TestPolicyAdmitsTheURLsThatAreSigned(t *testing.T) {
	for _, region := range []string{"us-east-1", "eu-west-2", "us-gov-west-1", "cn-north-1", "eusc-de-east-1"} {
		for _, bucket := range []string{"media", "media.example.com"} {
			s := settings.Settings{MediaBucket: bucket, AWS: settings.AWS{Region: region, AccessKeyID: "test", SecretAccessKey: "test"}}
			origin := signedOrigin(t, s)
			_, sources, _ := strings.Cut(messagePage().policy(s, frame{}), "media-src ")
			assert.True(t, slices.ContainsFunc(strings.Fields(sources), func(source string) bool {
				matches, _ := path.Match(source, origin)
				return matches
			}), "%s is not among %s", origin, sources)
		}
	}
}
