package page

import (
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
func signedOrigin(t *testing.T, s settings.Settings) string {
	t.Helper()
	service, now := sharing.NewService(time.Now), base.TimeOf(time.Now())
	media.Plug(service, s, awsclient.Config(s, nil))
	signed, err := service.Media.SignDownload(t.Context(), model.Download{Key: "a.mp3"}, now, now.Add(time.Minute))
	require.NoError(t, err)
	return originOf(signed)
}

func TestTheBucketsOriginIsThatOfTheURLsThatAreSigned(t *testing.T) {
	for _, region := range []string{"us-east-1", "eu-west-2", "us-gov-west-1", "cn-north-1", "eusc-de-east-1"} {
		for _, bucket := range []string{"media", "1-media-2", "media.example.com"} {
			for _, endpoint := range []string{"", "http://127.0.0.1:9", "https://storage.example.com/s3/"} {
				s := settings.Settings{MediaBucket: bucket, AWS: settings.AWS{Region: region, S3Endpoint: endpoint, AccessKeyID: "test", SecretAccessKey: "test"}}
				assert.Equal(t, signedOrigin(t, s), bucketOrigin(s))
			}
		}
	}
}

func TestABucketWithNoNameHasNoOrigin(t *testing.T) {
	assert.Empty(t, bucketOrigin(settings.Settings{AWS: settings.AWS{Region: "eu-west-2"}}))
}
