// Package media signs URLs for the S3 bucket. Signing calls nothing: S3 checks the URL when it is used.
package media

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	v4 "github.com/aws/aws-sdk-go-v2/aws/signer/v4"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"sharelinks/shared/awsclient"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// Bucket is a model.Media.
type Bucket struct {
	client *s3.PresignClient
	signer *v4.Signer
	name   string
}

// Plug gives the service its bucket.
func Plug(service *sharing.Service, s settings.Settings, config aws.Config) {
	config.BaseEndpoint = awsclient.Endpoint(s.AWS.S3Endpoint)
	// Otherwise the SDK signs checksum headers that a browser or curl will not send.
	config.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
	config.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
	client := s3.NewFromConfig(config, func(o *s3.Options) { o.UsePathStyle = s.AWS.S3Endpoint != "" })
	signer := v4.NewSigner(func(o *v4.SignerOptions) { o.DisableURIPathEscaping = true })
	service.Media = &Bucket{s3.NewPresignClient(client), signer, s.MediaBucket}
}

// SignDownload returns a URL that is good for GET, or for HEAD alone.
func (b *Bucket) SignDownload(ctx context.Context, download model.Download, now, until base.Time) (string, error) {
	key, contentType := new(string(download.Key)), contentTypeOf(download)
	disposition := dispositionOf(download, contentType)
	if download.HeadOnly {
		return signedURL(b.client.PresignHeadObject(ctx, &s3.HeadObjectInput{
			Bucket: &b.name, Key: key, ResponseContentType: contentType, ResponseContentDisposition: disposition,
		}, b.between(now, until)))
	}
	return signedURL(b.client.PresignGetObject(ctx, &s3.GetObjectInput{
		Bucket: &b.name, Key: key, ResponseContentType: contentType, ResponseContentDisposition: disposition,
	}, b.between(now, until)))
}

// SignUpload returns a new key and a URL to PUT its bytes to, under any Content-Type or none.
func (b *Bucket) SignUpload(ctx context.Context, mimeType string, now, until base.Time) (model.Upload, error) {
	key := routes.UploadPrefix + rand.Text() + extensionOf(mimeType)
	url, err := signedURL(b.client.PresignPutObject(ctx, &s3.PutObjectInput{Bucket: &b.name, Key: &key}, b.between(now, until)))
	return model.Upload{Key: content.ObjectKey(key), URL: url}, err
}

// between makes a URL expire at until or just before. A signature's lifetime is in whole seconds, and at least one.
func (b *Bucket) between(now, until base.Time) func(*s3.PresignOptions) {
	end := until.Std().Truncate(time.Second)
	lifetime := max(time.Second, end.Sub(now.Std().Truncate(time.Second)))
	return func(o *s3.PresignOptions) {
		o.Expires, o.Presigner = lifetime, signerAt{b.signer, end.Add(-lifetime)}
	}
}

// signerAt signs as of a given time, where the SDK would read the system's clock.
type signerAt struct {
	signer *v4.Signer
	at     time.Time
}

func (s signerAt) PresignHTTP(
	ctx context.Context, credentials aws.Credentials, request *http.Request,
	payloadHash, service, region string, _ time.Time, options ...func(*v4.SignerOptions),
) (string, http.Header, error) {
	return s.signer.PresignHTTP(ctx, credentials, request, payloadHash, service, region, s.at, options...)
}

func signedURL(request *v4.PresignedHTTPRequest, err error) (string, error) {
	if err != nil {
		return "", fmt.Errorf("signing a URL: %w", err)
	}
	return request.URL, nil
}
