package api

import (
	"fmt"
	"maps"
	"net/http"

	"github.com/aws/aws-lambda-go/events"
	"github.com/go-json-experiment/json"
)

const jsonType = "application/json; charset=utf-8"

// Reply is an HTTP response. Each is sent with no-store, or a cached copy could outlive a revocation.
type Reply struct {
	Status  int
	Headers map[string]string
	Body    string
	Base64  bool // Body is base64, to be sent as the bytes that it stands for
	Cookies []string
}

func (r Reply) event() events.APIGatewayV2HTTPResponse {
	headers := map[string]string{"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}
	maps.Copy(headers, r.Headers)
	return events.APIGatewayV2HTTPResponse{StatusCode: r.Status, Headers: headers, Body: r.Body, IsBase64Encoded: r.Base64, Cookies: r.Cookies}
}

// jsonReply answers with the result of a use case, unless that failed.
func jsonReply(status int, body any, err error) (Reply, error) {
	if err != nil {
		return Reply{}, err
	}
	encoded, err := json.Marshal(body)
	if err != nil {
		return Reply{}, fmt.Errorf("encoding a reply: %w", err)
	}
	return Reply{Status: status, Headers: map[string]string{"Content-Type": jsonType}, Body: string(encoded)}, nil
}

func ok[Body any](body Body, err error) (Reply, error) { return jsonReply(http.StatusOK, body, err) }

func noContent(err error) (Reply, error) { return Reply{Status: http.StatusNoContent}, err }

func redirect(url string, err error) (Reply, error) {
	return Reply{Status: http.StatusFound, Headers: map[string]string{"Location": url}}, err
}
