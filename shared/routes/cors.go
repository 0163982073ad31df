package routes

// CORSRules say what a script from an allowed origin may do.
type CORSRules struct {
	Methods, RequestHeaders, ExposedHeaders []string
}

// The CORS rules of both the CDK stack and the local stack.
var (
	APICORS = CORSRules{
		Methods: []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"},
		RequestHeaders: []string{
			"accept", "authorization", "content-type", "idempotency-key", "prefer", "range", "x-api-key",
			"mcp-method", "mcp-name", "mcp-protocol-version",
		},
		ExposedHeaders: []string{"preference-applied", "retry-after", "www-authenticate"},
	}
	DownloadCORS = CORSRules{
		Methods:        []string{"GET", "HEAD"},
		RequestHeaders: []string{"*"},
		ExposedHeaders: []string{"Accept-Ranges", "Content-Disposition", "Content-Range"},
	}
	UploadCORS = CORSRules{Methods: []string{"PUT"}, RequestHeaders: []string{"*"}}
)

// CORSMaxAgeSeconds is how long a browser may cache a preflight: the longest that Chromium honours.
const CORSMaxAgeSeconds = 7200
