package guard

import (
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/rawjson"
)

// The patterns in this file match names as bareName returns them. messageWords are the words that may stand for
// the message itself.

const messageWords = `message|msg|content|record|row|doc|document|item|entity|object`

var (
	liveName = pattern(`^(` + messageWords + `|is)*(active|alive|exists|visible|enabled|(not|non)(deleted|removed))` +
		`(` + messageWords + `|flag|flg|yn|ind|bool)*$`)
	// A stateName field describes the message itself. A kindName field may describe something else, as in "type":
	// "member_removed".
	stateName = pattern(`^(` + messageWords + `|moderation|current|lifecycle|delet(e|ed|ion)|visibility)*` +
		`(status|state|lifecycle|visibility)(code|cd|name|text|type)?$`)
	kindName = pattern(`^(` + messageWords + `|event)?(type|subtype|kind|stage|phase|flags?|action|event|operation|op)$`)
	// labelName matches the member that holds the value when a state is an object, as in {"status": {"name": "deleted"}}.
	labelName = pattern(`^(name|code|type|kind|key|label|value|current)$`)
	// ruleName matches a member that states a permission rather than a fact, as in {"deletion": {"allowed": true}}.
	ruleName = pattern(`^(is)?(can|may|allow|enabled|policy|permi)`)
	// oneViewer matches a deletion that hides the message from some viewers only, such as deleted_by_me.
	oneViewer = pattern(`by(me|myself|self|you|viewer|recipient|receiver|currentuser|users|userids|ids|tes)$`)
	// attribution matches a field that says who deleted or why. It may be left over after a message is restored.
	attribution = pattern(`by|reason`)
	commonVerb  = lazily(`delet|remov|trash|hidden|revok`)
	// pipelineMark is a column that a replication tool adds: _fivetran_deleted.
	pipelineMark = pattern(`^_.+_deleted(_at)?$`)

	// endsDeleted matches a name such as upstream_deleted_at, whose first words say what was deleted.
	endsDeleted = pattern(`deleted(at|on|date|time)?$`)
	// certainWord matches the words for deletion that an error about a token or a session would not use.
	certainWord = pattern(`delet|remov|trash|tombston|eras|purg`)

	// process matches an object such as moderation. A switchWord in it turns that process off, and does not delete the message.
	process    = pattern(`(?i)(moderation|audit)\.$`)
	switchWord = pattern(`^(is)?(active|inactive|enabled|disabled)$`)
)

// longestName is far longer than any real field name or status, and keeps a sentence from being matched as one.
const longestName = 64

// saysEnded reports whether a bare name means deleted, by the same words as a status. It excludes deletions for
// one viewer, and names such as account_deleted.
func saysEnded(bare string) bool {
	return len(bare) <= longestName && model.Status(bare).IsDeleted() && !oneViewer(bare) && !strings.HasPrefix(bare, "account")
}

// isDeletedState also takes deleted beside an unknown word, as in gdpr_deleted.
func isDeletedState(word string) bool {
	words := spellingsOf(word)[0]
	besideUnknown := slices.Contains(strings.Fields(words), "deleted") && !negation(words) && !belonging(words)
	return (model.Status(word).IsDeleted() || besideUnknown) && !oneViewer(bareName(word))
}

// marksDeletion reports whether a field marks its object as deleted. A time is only checked for being set, and
// never parsed, since refusing its format would leave the links open.
func marksDeletion(name string, value jsontext.Value) bool {
	switch bare := bareName(name); {
	case len(bare) > longestName:
		return false
	case stateName(bare):
		return anyWord(value, isDeletedState)
	case kindName(bare):
		return anyWord(value, func(word string) bool { return saysEnded(bareName(word)) })
	case liveName(bare):
		return isFalse(value)
	case bare == "deletedfor":
		return anyWord(value, func(word string) bool { return IsWord(word, "all") || IsWord(word, "everyone") })
	case strings.HasSuffix(bare, "by") && value.Kind() == '[': // a list of users who hid it for themselves
		return false
	default:
		return (saysEnded(bare) || pipelineMark(name)) && isSet(value)
	}
}

// deletionIn returns the first field that marks an object as deleted, among those that count, or "".
func deletionIn(object jsontext.Value, counts func(name string, value jsontext.Value) bool) string {
	attributed, denied := map[string]string{}, map[string]bool{} // by the verb
	for name, value := range rawjson.Members(object) {
		bare := bareName(name)
		verb, isAttribution := commonVerb().FindString(bare), attribution(bare) && value.Kind() != 't'
		switch marks := marksDeletion(name, value) && counts(name, value); {
		case marks && !isAttribution:
			return name
		case marks:
			attributed[verb] = name
		case verb != "" && !isAttribution && saysEnded(bare):
			denied[verb] = true
		}
	}
	for _, verb := range slices.Sorted(maps.Keys(attributed)) {
		if !denied[verb] {
			return attributed[verb]
		}
	}
	return ""
}

func switchesProcess(prefix, name string, value jsontext.Value) bool {
	return process(prefix) && (switchWord(bareName(name)) || switchWord(bareName(rawjson.Text(value))))
}

// IsDeleted reports whether a recording, a text or an attachment is marked as deleted, ignoring the fields named
// in kept. A redacted part does not count: it still exists, with names taken out.
func IsDeleted(part jsontext.Value, kept ...string) bool {
	return deletionIn(part, func(name string, value jsontext.Value) bool {
		return !slices.Contains(kept, name) && !strings.Contains(bareName(name+string(value)), "redacted")
	}) != ""
}

// isSet reports whether a value means yes. An object's own deletion flag decides if it has one, so {"deleted":
// false, "retention_days": 30} is not set.
func isSet(value jsontext.Value) bool {
	if value = sole(value); value.Kind() != '{' {
		return !isOff(value)
	}
	set, denied := false, false
	for name, member := range rawjson.Members(value) {
		switch bare, off := bareName(name), isOff(member); {
		case saysEnded(bare) && !off:
			return true
		case saysEnded(bare) && !attribution(bare):
			denied = true
		case !off && !ruleName(bare):
			set = true
		}
	}
	return set && !denied
}

func isFalse(value jsontext.Value) bool {
	value = sole(value)
	return !isNested(value) && !isBlank(value) && (isOff(value) || saysEnded(bareName(rawjson.Text(value))))
}

// anyWord reports whether the test holds for a string, for any string in a list, or for an object's labelName member.
func anyWord(value jsontext.Value, holds func(string) bool) bool {
	isWord := func(value jsontext.Value) bool {
		return value.Kind() == '"' && len(value) <= longestName && holds(rawjson.Text(value))
	}
	for _, entry := range rawjson.Entries(unboxed(value)) {
		if isWord(entry) {
			return true
		}
		for name, member := range rawjson.Members(entry) {
			if labelName(bareName(name)) && isWord(member) {
				return true
			}
		}
	}
	return false
}
