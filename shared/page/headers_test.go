package page

import (
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/awsclient"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/media"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// Signing calls nothing, so the SDK itself can say where AWS would serve the audio from.
func TestPolicyAdmitsTheURLsThatAreSigned(t *testing.T) {
	for _, region := range []string{"us-east-1", "eu-west-2", "us-gov-west-1", "cn-north-1", "eusc-de-east-1"} {
		for _, bucket := range []string{"media", "media.example.com"} {
			s := settings.Settings{MediaBucket: bucket, AWS: settings.AWS{Region: region, AccessKeyID: "test", SecretAccessKey: "test"}}
			service, now := sharing.NewService(time.Now), base.TimeOf(time.Now())
			media.Plug(service, s, awsclient.Config(s, nil))
			signed, err := service.Media.SignDownload(t.Context(), model.Download{Key: "a.mp3"}, now, now.Add(time.Minute))
			require.NoError(t, err)

			_, sources, _ := strings.Cut(messagePage().policy(s, frame{}), "media-src ")
			assert.True(t, slices.ContainsFunc(strings.Fields(sources), func(source string) bool {
				matches, _ := path.Match(source, originOf(signed))
				return matches
			}), "%s is not among %s", originOf(signed), sources)
		}
	}
}
