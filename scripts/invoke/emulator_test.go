//go:build template

package main

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/aws/aws-lambda-go/events"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local"
)

// This builds a bootstrap and the emulator, so it runs with the template test, which needs them too.
// make test-template picks the tests of this file by their prefix, TestTheEmulator.
func TestTheEmulatorAnswersASampleOrTheUsersOwnEvent(t *testing.T) {
	env := local.Env{"PORT": startStack(t, ""), "FUNCTION": "create-share"}
	own := writeFile(t, "own.json", "\ufeff"+`{"routeKey": "POST /message-sharelinks",
		"requestContext": {"http": {"method": "POST"}}, "headers": {"Authorization": "Bearer {{token:outsider}}"},
		"body": "{\"shared_message_id\": \"demo-message\", \"share_type\": \"link\", \"access_type\": \"public\"}"}`)
	for event, status := range map[string]int{"": http.StatusCreated, own: http.StatusForbidden} {
		output, err := invoke(t.Context(), "emulator", env.With(local.Env{"EVENT": event}))
		require.NoError(t, err)
		var reply events.APIGatewayV2HTTPResponse
		require.NoError(t, json.Unmarshal([]byte(output), &reply))
		assert.Equal(t, status, reply.StatusCode, reply.Body)
	}
}
