package page

import (
	"strings"

	"sharelinks/shared/settings"
)

// bucketOrigin is where the audio route redirects to, or empty if the bucket's name is needed and not known.
// The S3 SDK could say, but would slow the page's cold start.
func bucketOrigin(s settings.Settings) string {
	switch {
	case s.AWS.S3Endpoint != "":
		return originOf(s.AWS.S3Endpoint)
	case s.MediaBucket == "":
		return ""
	case strings.Contains(s.MediaBucket, "."): // S3's certificate covers one label, so the name goes in the path
		return "https://" + s3Host(s.AWS.Region)
	}
	return "https://" + s.MediaBucket + "." + s3Host(s.AWS.Region)
}

// bucketSources covers bucketOrigin for a bucket of any name.
func bucketSources(aws settings.AWS) string {
	if aws.S3Endpoint != "" {
		return originOf(aws.S3Endpoint)
	}
	host := s3Host(aws.Region)
	return "https://*." + host + " https://" + host
}

func s3Host(region string) string {
	switch partition, _, _ := strings.Cut(region, "-"); partition {
	case "cn":
		return "s3." + region + ".amazonaws.com.cn"
	case "eusc":
		return "s3." + region + ".amazonaws.eu"
	}
	return "s3." + region + ".amazonaws.com"
}
