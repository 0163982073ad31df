package guard

import (
	"slices"
	"strings"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"sharelinks/shared/internal/rawjson"
)

// A marker is an unknown field that may say that its row is deleted, revoked or expired. Markers are guessed from
// the words in their names and values, and a doubtful one is refused.

// access is a bit set of the kinds of access that a row can grant.
type access uint8

const (
	aMessage access = 1 << iota
	aMembership
	aUser
	aGroup
	aShare     // any share that is not revoked
	aLiveShare // a share that is also neither expired nor used up
	aPublicLink

	// aGrant is anything that lets people in for as long as it lasts.
	aGrant = aMembership | aUser | aGroup
)

// sense is a set of the ways in which a field's value can close its row.
type sense uint8

const (
	whenSet     sense = 1 << iota // deleted: true. These words count as the value of a state too.
	whenPresent                   // views_left: 0
	whenFalse                     // active: false
	byWord                        // state: "revoked"
	unlessLive                    // status: 2
)

// vocabulary is matched against each of a name's spellings.
var vocabulary = []struct {
	of    access
	sense sense
	words matcher
}{
	{aMessage | aGrant | aShare, whenSet, pattern(`delet|remov|trash|\beras(e|ure)|purg|destroy|discard|tombston|` +
		`revo[kc]|retract|rescind|withdraw|taken? ?down|\bdel\b|archived|is archive|archive (at|date|time)`)},
	{aMessage | aShare, whenSet, pattern(`redact|recalled|unsent|unpublish|\bhidden\b`)},
	{aGrant | aShare, whenSet, pattern(`disabl|deactivat|suspen[ds]|terminat|cancel|\b(banned|blocked)\b`)},
	{aGrant, whenSet, pattern(`\b(left|leave|kicked|former|departed|exited|ended|closed)\b`)},
	{aUser, whenSet, pattern(`\b(locked|frozen|offboarded)\b`)},
	{aShare, whenSet, pattern(`archiv|unshar|invalidat|\b(void|voided|killed|paused|locked|protected)\b|one ?time|single ?use|view ?once|` +
		`^(is|has|requires?) (pass ?word|expir)|pass ?word (enabled|required)`)},
	{aMessage | aGrant | aLiveShare, whenSet, pattern(`expired|inactiv`)},
	{aLiveShare, whenSet, pattern(`invalid|\b(ended|closed|stopped|finished|lapsed|dead|gone|obsolete|consumed|exhausted|used up)\b|^off$`)},
	{aPublicLink, whenSet, pattern(`\b(private|restricted)\b`)},

	{aMessage | aGrant | aShare, whenPresent, pattern(`expir|\bttl|ttl$`)},
	{aGrant | aShare, whenPresent, pattern(`until|end ?access|not ?after|deadline|life ?time|max ?age|` +
		`((valid|validity|effective|active|available) ?(to|till|thru|through)|\b(ends?|closes?|stops?|exp)) ?(at|on|date|d?t|ts|(date ?)?time|time ?stamp)?$`)},
	{aShare, whenPresent, pattern(`pass ?(w|code|phrase)|pwd|\bpin( ?code| hash)?$|` +
		`(max|limit|remaining).*(view|use([^r]|$)|usage|click|download|visit|open|play|access)|` +
		`(view|use[^r]|usage|click|download|visit|open|play|access).*(max|limit|left|remaining)|use(max|limit|left|remaining)`)},

	{aMessage | aGrant | aLiveShare, whenFalse, pattern(`\b(active|alive|exists)( (link|share|member|message))?$`)},
	{aMessage, whenFalse, pattern(`^(is )?(enabled|valid|visible|published)$`)},
	{aGrant, whenFalse, pattern(`^(is |has |account )?(enabled|valid|current|member|access|status|state)$`)},
	{aLiveShare, whenFalse, pattern(`(^|\. )((is|has|link|url|share|sharing|access|public|still) ?)*` +
		`(enabled|valid|live|available|accessible|published|visible|open|shared|sharing|access)( (link|share))?$`)},
	{aPublicLink, whenFalse, pattern(`\bpublic( access| shared)?$`)},

	{aMessage | aGrant | aShare, byWord, pattern(
		`status|\b(state|lifecycle|stage|phase|visibility|flags?|tags?|labels?|type|subtype|kind|action|event|operation|mode|access|role|membership)\b`)},
	{aLiveShare, unlessLive, pattern(`(^|\. )((link|share|access|current) ?)*(status|state)( id)?$`)},
}

var (
	// permission matches a field that says what may be done, such as can_delete, rather than what was done.
	permission = pattern(`(^|\. )(can|may|allow) [^.]*$|(delet|revo[kc]|remov)e?able$|permissions \. (delete|revoke|remove)$`)
	negation   = pattern(`(^|\. )(is ?)?(not|non|never)( |deleted|removed|revoked|expired|active)`)
	// aside matches a minor part of a row, such as its comments, which can end without the row ending.
	aside = pattern(`(^|\. )(reactions|comments|notifications|muted?|snoozed?|noise|silence|cache|link preview|last active|communication)\b|\baddress \. |\bnotifications?$`)
	// neighbour matches something related to a message, such as its author or channel, whose deletion is not the message's.
	neighbour = pattern(`\b(member|participant|creator|author|owner|sender|user|recipient|account|thread|parent|original|` +
		`quoted?|channel|conversation|workspace|for me|by me|reaction|reply|replies)s?\b`)
	// belonging matches a part of a message, such as a reaction or a file, whose deletion is not the message's.
	belonging = pattern(`\b(reaction|reply|replies|comment|attachment|file|media|audio|recording|transcript|link|preview|label|tag|pin|draft|me|num|count)s?\b`)
	// personal matches a user's own setting or secret, whose expiry does not suspend the user.
	personal = pattern(`\b(profile|presence|mfa|2fa|two factor|password|token|trial|subscription|email|users)\b`)
	// person matches a nested user, whose status, such as online, is not the row's.
	person = pattern(`\b(creator|author|owner|sender|user|recipient)s? \. `)
	// signedURL matches a URL or a token. Its expiry is not the message's.
	signedURL = pattern(`\b(url|presigned|signature|token)\b`)
	liveState = pattern(`^(active|live|enabled|valid|open|ok|on|true|current|ready|available|created|published|public|private|restricted|shared|sent|delivered|uploaded)$`)
)

// longestState keeps a sentence from being taken for a state.
const longestState = 32

type lookup struct {
	of   access
	name string
}

// senses caches the matching, since rows repeat their names.
var senses = sync.OnceValue(func() *lru.Cache[lookup, sense] {
	cache, _ := lru.New[lookup, sense](4096) // fails only for a size below one
	return cache
})

const longestCachedName = 256

func (a access) senseOf(name string) (found sense) {
	if found, cached := senses().Get(lookup{a, name}); cached {
		return found
	}
	spellings := spellingsOf(name)
	for _, entry := range vocabulary {
		if a&entry.of != 0 && slices.ContainsFunc(spellings, entry.words) {
			found |= entry.sense
		}
	}
	words := spellings[0]
	switch negated := negation(words); {
	case aside(words), a == aMessage && neighbour(words), a == aUser && personal(words):
		found = 0
	case permission(words):
		found &^= whenSet
	case negated && found&whenSet != 0:
		found = whenFalse
	case negated && found&whenFalse != 0:
		found = whenSet
	case person(words):
		found &^= unlessLive
	case a == aMessage && signedURL(words):
		found &^= whenPresent
	}
	if len(name) <= longestCachedName {
		senses().Add(lookup{a, name}, found)
	}
	return found
}

// marker returns the fault of a field that is a marker, or of the first one inside it.
func (a access) marker(f field) *Fault {
	inner, nested := f.parts()
	if !nested {
		if a.closedBy(f) {
			return &Fault{f.path, a.advice()}
		}
		return nil
	}
	for part := range inner {
		if fault := a.marker(part); fault != nil {
			return fault
		}
	}
	return nil
}

func (a access) closedBy(f field) bool {
	sense, text := a.senseOf(f.path), strings.TrimSpace(rawjson.Text(f.value))
	if sense == 0 || isBlank(f.value) {
		return false
	}
	off := isOff(f.value)
	switch {
	case sense&whenSet != 0:
		return !off
	case sense&whenPresent != 0: // a share's limit of 0 may be none, or one that is reached
		return !off || a&aShare != 0 && !strings.EqualFold(text, "false") && !strings.EqualFold(text, "never")
	case sense&whenFalse != 0 && off, sense&unlessLive != 0 && !liveState(strings.ToLower(text)):
		return true
	}
	return sense&(byWord|whenFalse) != 0 && len(text) <= longestState && a.senseOf(text)&whenSet != 0
}

func (a access) advice() string {
	switch {
	case a&aShare != 0:
		return "is not kept, and the share may be more open without it: " +
			"rename it to end_access_at, revoked_at or max_views, remove it, or leave the share out"
	case a == aMembership:
		return "may say that the membership has ended, but member is true: set member to false, or remove the field"
	case a == aUser:
		return `may say that the user is shut out, but status does not: send "status": "suspended", or remove the field`
	case a == aGroup:
		return `may say that the group has ended, but it has workspaces: send "workspace_ids": [], or remove the field`
	}
	return `may say that the message or a part of it is deleted or restricted, and it would be stored as live: ` +
		`set deleted_at or "status": "deleted", or remove the field`
}
