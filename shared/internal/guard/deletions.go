package guard

import (
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/rawjson"
)

// The patterns here match bare names.

const itself = `message|msg|content|record|row|doc|document|item|entity|object`

var (
	liveName = pattern(`^(` + itself + `|is)*(active|alive|exists|visible|enabled|(not|non)(deleted|removed))(` + itself + `|flag|flg|yn|ind|bool)*$`)
	// stateName holds words about the message alone, whereas a kindName may tell of another thing: member_removed.
	stateName = pattern(`^(` + itself + `|moderation|current|lifecycle|delet(e|ed|ion)|visibility)*(status|state|lifecycle|visibility)(code|cd|name|text|type)?$`)
	kindName  = pattern(`^(` + itself + `|event)?(type|subtype|kind|stage|phase|flags?|action|event|operation|op)$`)
	// labelName holds the word of a state that is an object.
	labelName = pattern(`^(name|code|type|kind|key|label|value|current)$`)
	// ruleName is a part of a mark that says what may be done, and not what was.
	ruleName = pattern(`^(is)?(can|may|allow|enabled|policy|permi)`)
	// oneViewer has only put the message out of their own sight.
	oneViewer = pattern(`by(me|myself|self|you|viewer|recipient|receiver|currentuser|users|userids|ids|tes)$`)
	// attribution says who or why, and may be left over when a message is restored.
	attribution = pattern(`by|reason`)
	commonVerb  = lazily(`delet|remov|trash|hidden|revok`)
	// pipelineMark is a column that a replication tool adds: _fivetran_deleted.
	pipelineMark = pattern(`^_.+_deleted(_at)?$`)

	// endsDeleted is about whatever the words before it name.
	endsDeleted = pattern(`deleted(at|on|date|time)?$`)
	// certainWord could not stand in an error about a token or a session.
	certainWord = pattern(`delet|remov|trash|tombston|eras|purg`)

	// A process records what became of the message, and can be switched off without it.
	process    = pattern(`(?i)(moderation|audit)\.$`)
	switchWord = pattern(`^(is)?(active|inactive|enabled|disabled)$`)
)

// longestName is far more than a mark takes, and keeps a sentence from being taken for one.
const longestName = 64

// saysEnded reads a name as a status is read, since they take the same words. Only account_deleted differs.
func saysEnded(bare string) bool {
	return len(bare) <= longestName && model.Status(bare).IsDeleted() && !oneViewer(bare) && !strings.HasPrefix(bare, "account")
}

// isDeletedState also takes deleted beside an unknown word, as in gdpr_deleted.
func isDeletedState(word string) bool {
	words := spellingsOf(word)[0]
	besideUnknown := slices.Contains(strings.Fields(words), "deleted") && !negation(words) && !belonging(words)
	return (model.Status(word).IsDeleted() || besideUnknown) && !oneViewer(bareName(word))
}

// marksDeletion reports whether a field says that what holds it is deleted. A time is never read as one:
// to refuse its form would leave the links open.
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
	case strings.HasSuffix(bare, "by") && value.Kind() == '[': // each has hidden it for themselves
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

// IsDeleted reports whether a recording, a text or an attachment is marked as deleted by any but the kept
// fields. A redacted one is there, with names taken out.
func IsDeleted(part jsontext.Value, kept ...string) bool {
	return deletionIn(part, func(name string, value jsontext.Value) bool {
		return !slices.Contains(kept, name) && !strings.Contains(bareName(name+string(value)), "redacted")
	}) != ""
}

// isSet goes by an object's own flags if it has any, as in {"deleted": false, "retention_days": 30}.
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

// anyWord tries a string, the strings of a list, and the label of an object.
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
