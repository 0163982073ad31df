package samplehost

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestOnlyAChannelsMemberSendsAMessageToIt(t *testing.T) {
	host := &Host{Messages: map[string]Message{}, Members: map[string][]string{"team": {"member"}}, Workspace: "company", Now: time.Now}
	send := func(user, body string) int {
		host.UserOf = func(*http.Request) string { return user }
		reply := httptest.NewRecorder()
		host.Handler().ServeHTTP(reply, httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/v6/messages", strings.NewReader(body)))
		return reply.Code
	}
	const hello = `{"conversation_id":"team","transcript":"Hello"}`
	assert.Equal(t, http.StatusUnauthorized, send("", hello))
	assert.Equal(t, http.StatusForbidden, send("outsider", hello))
	assert.Equal(t, http.StatusBadRequest, send("member", "{"))
	assert.Empty(t, host.Messages)

	assert.Equal(t, http.StatusCreated, send("member", hello))
	assert.Len(t, host.Messages, 1)
	for id, message := range host.Messages {
		assert.Equal(t, []string{id, "member", "team", "company", "Hello"},
			[]string{message.ID, message.Author, message.Channel, message.Workspace, message.Content.Transcript})
	}
}
