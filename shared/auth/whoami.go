package auth

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"sharelinks/shared/internal/base"
)

const (
	answerLifetime = time.Minute
	cachedAnswers  = 4096
)

// whoami asks the host which user a token belongs to, and caches the answer. It never grants the host's own rights.
type whoami struct {
	url     string
	client  *http.Client
	now     func() time.Time
	answers *lru.Cache[[sha256.Size]byte, answer]
}

type answer struct {
	user    base.UserID
	askedAt time.Time
}

func newWhoami(url string, client *http.Client, now func() time.Time) *whoami {
	answers, _ := lru.New[[sha256.Size]byte, answer](cachedAnswers) // fails only for a size below one
	return &whoami{url, client, now, answers}
}

// ask passes the credentials on in the header that they came in.
func (w *whoami) ask(ctx context.Context, header, value string) (Caller, error) {
	if w.url == "" {
		return Caller{}, errNoWhoami
	}
	if strings.ContainsFunc(value, func(r rune) bool { return r < ' ' || r > '~' }) {
		return Caller{}, errMalformed
	}
	key, now := sha256.Sum256([]byte(header+":"+value)), w.now()
	if known, found := w.answers.Get(key); found && within(answerLifetime, known.askedAt, now) {
		return Caller{User: known.user}, nil
	}
	var reply struct {
		User struct {
			ID base.UserID `json:"user_guid"`
		} `json:"user"`
	}
	switch status, err := getJSON(ctx, w.client, w.url, http.Header{header: {value}}, &reply); {
	case status == http.StatusUnauthorized:
		return Caller{}, errWhoami
	case err != nil:
		return Caller{}, base.Unavailable(fmt.Errorf("asking whoami: %w", err))
	case !base.ValidID(reply.User.ID):
		return Caller{}, base.Unavailable(errors.New("whoami's answer holds no user.user_guid"))
	}
	w.answers.Add(key, answer{reply.User.ID, now})
	return Caller{User: reply.User.ID}, nil
}
