package model

import (
	"regexp"
	"strings"
	"sync"
	"unicode"

	"sharelinks/shared/internal/base"
)

// Status is a message's state on the host platform. Values that mean none of these pass through.
type Status string

// The statuses that mean something here.
const (
	Active         Status = "active"
	Deleted        Status = "deleted"
	AccountDeleted Status = "account-deleted"
)

// deletionPhrase matches the letters of a status, or of a field's name, that says that the message has ended.
// It matches them whole, so that a word for anything else keeps it from counting: soft_deleted_at is about
// the message, and reaction_removed, deleted_replies and deletion_cancelled are not.
var deletionPhrase = sync.OnceValue(func() *regexp.Regexp {
	const (
		itself = `message|msg|chat|post|memo|content|record|row|doc|document|item|entity|object|`
		before = itself + `is|was|has|been|soft|hard|(permanent|logical|automatical|manual)(ly)?|auto|moved|to|marked|mark|flagged|flag|fl|as|for|in|pending|` +
			`admin|moderator|mod|moderation|system|sys|date|datetime|time|timestamp|ts|dt|when`
		ending = `delet(e|ed|ing|ion)|del|remov(ed|al)|trash(ed)?|eras(ed|ure)|purged|destroyed|discarded|tombstoned?|revoked|retracted|` +
			`rescinded|withdrawn|taken?down|redacted|recalled|unsent|unpublished|hidden|expired|inactive|deactivated|disabled|not(active|visible)`
		after = itself + `on|ts|dt|utc|gmt|ms|millis|seconds|epoch|unix|iso|flag|flg|yn|ind|bool|mark|marker|info|meta|metadata|details|` +
			`permanently|pending|requested|at|(at(mi|na|us|ns|sec|str)|date|time|since|by|because|reason|forall|forevery)[a-z]*`
	)
	return regexp.MustCompile(`^(` + before + `)*(` + ending + `)(` + after + `)*$`)
})

// normal gives the word that every release knows, however the host writes that a message is deleted.
func (s Status) normal() Status {
	if s = base.Folded(s); s == Active || s == Deleted || s == "" {
		return s
	}
	switch letters := strings.Join(strings.FieldsFunc(string(s), func(r rune) bool { return !unicode.IsLetter(r) }), ""); {
	case letters == "accountdeleted":
		return AccountDeleted
	case deletionPhrase().MatchString(letters):
		return Deleted
	}
	return s
}

// IsDeleted reports whether a status, however it is written, closes the message's shares. A stored one may
// lack the normal form.
func (s Status) IsDeleted() bool {
	s = s.normal()
	return s == Deleted || s == AccountDeleted
}
