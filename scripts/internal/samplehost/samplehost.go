// Package samplehost is the least of a messaging product that sharelinks can ask. It has a route that gives
// a message to its readers and one that gives a user's memberships, and it pushes edits and deletions.
package samplehost

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"time"
)

// MessagePath follows the host's address in MESSAGE_URL.
const MessagePath = "/v6/messages/{id}"

// MembershipsPath follows the host's address in MEMBERSHIPS_URL.
const MembershipsPath = "/me/memberships"

// Message is in the host's own form, which is that of Carbon Voice's v6 API.
type Message struct {
	ID          string       `json:"id"`
	Author      string       `json:"creator_id"`
	AuthorName  string       `json:"creator_name,omitempty"`
	Channel     string       `json:"conversation_id"`
	Workspace   string       `json:"workspace_id"`
	CreatedAt   time.Time    `json:"created_at"`
	UpdatedAt   time.Time    `json:"updated_at"`
	Content     Content      `json:"content"`
	Attachments []Attachment `json:"attachments,omitempty"`
	// Notes are private. The host need not hold them back, since sharelinks drops what it does not know.
	Notes string `json:"notes,omitempty"`
}

// Content is a recording and its words.
type Content struct {
	ID         string          `json:"id,omitempty"`
	URL        string          `json:"url,omitempty"`
	Duration   float64         `json:"duration_ms,omitempty"`
	Waveform   string          `json:"waveform_percentage,omitempty"`
	Language   string          `json:"language,omitempty"`
	Transcript string          `json:"transcript"`
	Timecodes  json.RawMessage `json:"time_codes,omitempty"`
	Summary    string          `json:"ai_summary,omitempty"`
}

// Attachment is a file.
type Attachment struct {
	ID       string `json:"id"`
	Type     string `json:"type"`
	URL      string `json:"url"`
	Filename string `json:"filename"`
	MIMEType string `json:"mime_type"`
}

// Host holds its messages in memory.
type Host struct {
	Messages map[string]Message
	Members  map[string][]string // by channel
	// Workspace is that of new messages.
	Workspace string
	// WorkspaceMembers are by workspace.
	WorkspaceMembers map[string][]string
	// UserOf stands for the product's own sign-in. It gives "" for bad credentials.
	UserOf func(*http.Request) string
	// ServiceURL and Token are where and how the host calls the directory routes.
	ServiceURL string
	Token      func() (string, error)
	Now        func() time.Time

	mutex sync.Mutex
}

// Handler serves the host's routes. Only the GETs are called by sharelinks.
func (h *Host) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET "+MessagePath, h.get)
	mux.HandleFunc("GET "+MembershipsPath, h.memberships)
	mux.HandleFunc("POST /v6/messages", h.send)
	mux.HandleFunc("PATCH "+MessagePath, h.edit)
	mux.HandleFunc("DELETE "+MessagePath, h.delete)
	return mux
}

func (h *Host) get(w http.ResponseWriter, r *http.Request) {
	if message, ok := h.with(w, r, nil); ok {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(map[string]Message{"message": message}) // the caller may have gone
	}
}

// memberships lists all of the caller's, as a host may. One whose users have very many would look up only those that
// the query names in channel_id and workspace_id, if it names any.
func (h *Host) memberships(w http.ResponseWriter, r *http.Request) {
	user := h.UserOf(r)
	if user == "" {
		http.Error(w, "sign in", http.StatusUnauthorized)
		return
	}
	reply := map[string][]string{"channel_ids": placesOf(user, h.Members), "workspace_ids": placesOf(user, h.WorkspaceMembers)}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(reply) // the caller may have gone
}

func placesOf(user string, members map[string][]string) []string {
	ids := []string{}
	for id, users := range members {
		if slices.Contains(users, user) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// send takes {"conversation_id": "…", "transcript": "…"}. It pushes nothing, since sharelinks asks for what it needs.
func (h *Host) send(w http.ResponseWriter, r *http.Request) {
	var sent struct {
		Channel    string `json:"conversation_id"`
		Transcript string `json:"transcript"`
	}
	user, err := h.UserOf(r), json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<20)).Decode(&sent)
	h.mutex.Lock()
	defer h.mutex.Unlock()
	switch {
	case user == "":
		http.Error(w, "sign in", http.StatusUnauthorized)
	case err != nil:
		http.Error(w, err.Error(), http.StatusBadRequest)
	case !slices.Contains(h.Members[sent.Channel], user):
		http.Error(w, "not your channel", http.StatusForbidden)
	default:
		now := h.Now()
		message := Message{
			ID: rand.Text(), Author: user, Channel: sent.Channel, Workspace: h.Workspace, CreatedAt: now, UpdatedAt: now,
			Content: Content{Transcript: sent.Transcript},
		}
		h.Messages[message.ID] = message
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(http.StatusCreated)
		_ = json.NewEncoder(w).Encode(map[string]Message{"message": message}) // the caller may have gone
	}
}

// edit takes {"transcript": "…"}. It saves before it pushes, so that a first share which the push
// misses finds the edit when it asks.
func (h *Host) edit(w http.ResponseWriter, r *http.Request) {
	var change Content
	if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<20)).Decode(&change); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	message, ok := h.with(w, r, func(message *Message) {
		message.Content.Transcript, message.Content.Timecodes, message.UpdatedAt = change.Transcript, nil, h.Now()
		h.Messages[message.ID] = *message
	})
	if ok {
		finish(w, h.push(r.Context(), http.MethodPut, message))
	}
}

func (h *Host) delete(w http.ResponseWriter, r *http.Request) {
	if message, ok := h.with(w, r, func(message *Message) { delete(h.Messages, message.ID) }); ok {
		finish(w, h.push(r.Context(), http.MethodDelete, message))
	}
}

// with finds the message for a reader or, if there is a change to make, for its author.
func (h *Host) with(w http.ResponseWriter, r *http.Request, change func(*Message)) (Message, bool) {
	user := h.UserOf(r)
	h.mutex.Lock()
	defer h.mutex.Unlock()
	message, found := h.Messages[r.PathValue("id")]
	switch {
	case user == "":
		http.Error(w, "sign in", http.StatusUnauthorized)
	case !found:
		http.Error(w, "no such message", http.StatusNotFound)
	case user != message.Author && (change != nil || !slices.Contains(h.Members[message.Channel], user)):
		http.Error(w, "not your message", http.StatusForbidden)
	default:
		if change != nil {
			change(&message)
		}
		return message, true
	}
	return Message{}, false
}

// push tries once. A real host would queue it, and retry until it is answered.
func (h *Host) push(ctx context.Context, method string, message Message) error {
	token, err := h.Token()
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, method, h.ServiceURL+"/directory/messages/"+url.PathEscape(message.ID), nil)
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+token)
	if method == http.MethodPut {
		body, err := json.Marshal(message)
		if err != nil {
			return err
		}
		request.Body = io.NopCloser(bytes.NewReader(body))
		request.Header.Set("If-Match", "*")
	}
	reply, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	if reply.StatusCode >= http.StatusBadRequest && reply.StatusCode != http.StatusPreconditionFailed { // 412: it was never shared
		return fmt.Errorf("sharelinks answered %s", reply.Status)
	}
	return nil
}

func finish(w http.ResponseWriter, pushErr error) {
	if pushErr != nil {
		http.Error(w, pushErr.Error(), http.StatusBadGateway)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}
