package auth

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	lru "github.com/hashicorp/golang-lru/v2"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/rawjson"
	"sharelinks/shared/settings"
)

const (
	answerLifetime = time.Minute
	cachedAnswers  = 4096
)

// whoami asks the host which user a token belongs to, and caches the answer. It never grants the host's own rights.
type whoami struct {
	url     string
	field   string // the dotted path of the user's id in a reply
	client  *http.Client
	now     func() time.Time
	answers *lru.Cache[[sha256.Size]byte, answer]
}

type answer struct {
	user    base.UserID
	askedAt time.Time
}

func newWhoami(identity settings.Identity, client *http.Client, now func() time.Time) *whoami {
	answers, _ := lru.New[[sha256.Size]byte, answer](cachedAnswers) // fails only for a size below one
	return &whoami{identity.WhoamiURL, cmp.Or(identity.WhoamiUserField, settings.DefaultWhoamiUserField), client, now, answers}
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
	var reply jsontext.Value
	switch status, err := getJSON(ctx, w.client, w.url, http.Header{header: {value}}, &reply); {
	case status == http.StatusUnauthorized:
		return Caller{}, errWhoami
	case err != nil:
		return Caller{}, base.Unavailable(fmt.Errorf("asking whoami: %w", err))
	}
	user := w.userIn(reply)
	if !base.ValidID(user) {
		return Caller{}, base.Unavailable(fmt.Errorf("whoami's answer holds no id at %s: see %s", w.field, settings.WhoamiUserField))
	}
	w.answers.Add(key, answer{user, now})
	return Caller{User: user}, nil
}

// userIn is empty if the field is missing, or is neither a string nor a whole number.
func (w *whoami) userIn(value jsontext.Value) base.UserID {
	for name := range strings.SplitSeq(w.field, ".") {
		value = rawjson.Member(value, name)
	}
	id, _ := rawjson.ID(value)
	return base.UserID(id)
}
