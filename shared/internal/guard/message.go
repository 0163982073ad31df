package guard

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/rawjson"
)

// Findings are what a message's body says about access, under any name.
type Findings struct {
	// DeletionField is the path of the first field that says that the message is deleted.
	DeletionField string
	// Certain says that this field could mean nothing else, even in a body that names no message.
	Certain bool
	// Workspaces are those that the body names in fields other than workspace_ids.
	Workspaces []base.WorkspaceID
	// ShareableBy is the strictest that any field gives, as shareable: false does.
	ShareableBy model.ShareableBy
	// Version is read under any spelling of its name, since a deletion must not be refused for a misspelling.
	Version *model.Version
	// Fault is a field that restricts the message in a way that the service cannot enforce.
	Fault *Fault
	// Read has the paths of the fields behind these findings.
	Read map[string]bool
}

// OfMessage reads as much of a body as is JSON. A wrapped one has the message inside {"message": …}.
func OfMessage(body jsontext.Value, wrapped bool) Findings {
	w := messageWalk{Findings: Findings{Read: map[string]bool{}}}
	if wrapped {
		w.home = "message."
	}
	w.walk(body, "", 0)
	if len(w.Workspaces) == 0 && !w.listsWorkspaces {
		w.Fault = cmp.Or(w.Fault, w.namelessWorkspace)
	}
	return w.Findings
}

var (
	// holdsBody and holdsDetails name objects whose fields are the message's own.
	holdsBody    = pattern(`^(` + messageWords + `|data|body|payload|resource|result)$`)
	holdsDetails = pattern(`^(` + messageWords + `)?(meta|metadata|flags|state|status|lifecycle|visibility|attributes|attrs|properties|props|` +
		`fields|info|details|extra|extras|audit|timestamps|dates|moderation|sys|system|unsigned)$`)

	// expiryName leaves out expires_in, which goes with a token or a signed URL.
	expiryName = pattern(`^(` + messageWords + `)?(expir(e|es|y|ation)|ttl|timetolive|(valid|visible|available)until|disappears?|selfdestructs?|` +
		`(delete|purge|destroy)after)(at|on|after|date|time|timestamp|ts|utc|ms|secs|seconds|minutes|hours|days)*$`)
	releasedName = pattern(`^(is)?(published|valid)$`)
)

// deepestHolder bounds how often a body's bytes are walked.
const deepestHolder = 4

type messageWalk struct {
	Findings
	home string // the prefix of the message's own fields

	listsWorkspaces   bool
	namelessWorkspace *Fault
}

// walk reads an object that describes the message itself.
func (w *messageWalk) walk(object jsontext.Value, prefix string, depth int) {
	if w.DeletionField == "" {
		w.readDeletion(object, prefix)
	}
	// Only the message's own fields and its metadata can restrict it. An expiry on the envelope is about caching,
	// and one inside its content is about a signed URL.
	inside, isInside := strings.CutPrefix(prefix, w.home)
	mayRestrict := isInside && (inside == "" || holdsDetails(bareName(inside)))
	for name, value := range rawjson.Members(object) {
		f, bare := field{prefix + name, value}, bareName(name)
		w.readWorkspaces(f, bare)
		if w.readShareable(f, bare); mayRestrict {
			w.readLimits(f, bare, depth)
		}
		switch {
		case len(bare) > longestName:
		case prefix == w.home && bare == "version":
			w.readVersion(f, rawjson.Member(object, "version"))
		case mayRestrict && restricts(bare, value):
			w.Fault = cmp.Or(w.Fault, &Fault{f.path, "cannot be kept, and the message's links would outlast it: " +
				"remove the field, and push a deletion when the message ends"})
		case mayRestrict && mayBeDeletion(name, value):
			w.Fault = cmp.Or(w.Fault, &Fault{f.path, aMessage.advice()})
		case depth == deepestHolder:
		case holdsBody(bare) && value.Kind() == '{': // as a string, it is what a user wrote
			w.walk(value, f.path+".", depth+1)
		case holdsDetails(bare):
			w.walk(opened(value), f.path+".", depth+1)
		}
	}
}

func (w *messageWalk) readDeletion(object jsontext.Value, prefix string) {
	name := deletionIn(object, func(name string, value jsontext.Value) bool { return !switchesProcess(prefix, name, value) })
	if name != "" {
		w.DeletionField, w.Read[prefix+name] = clipped(prefix+name), true
		words := fmt.Sprintf("%s %.*s", name, longestName, rawjson.Member(object, name))
		w.Certain = certainWord(bareName(words)) && !neighbour(spellingsOf(words)[0])
	}
}

// restricts reports whether a field limits the message in a way that the service cannot follow.
func restricts(bare string, value jsontext.Value) bool {
	return expiryName(bare) && isSet(value) && string(value) != "-1" || releasedName(bare) && isFalse(value)
}

// mayBeDeletion reports whether a field such as upstream_deleted_at may mean that the message is deleted, but is not certain to.
func mayBeDeletion(name string, value jsontext.Value) bool {
	return endsDeleted(bareName(name)) && !marksDeletion(name, value) && !belonging(spellingsOf(name)[0]) &&
		aMessage.marker(field{name, value}) != nil
}

func (w *messageWalk) readVersion(f field, own jsontext.Value) {
	isStores := f.path == w.home+"_version" // a document store's count of writes
	if rawjson.IsNull(f.value) || isStores && !rawjson.IsNull(own) {
		return
	}
	version, ok := versionIn(f.value)
	if ok && (w.Version == nil || version > *w.Version) {
		w.Version, w.Read[f.path] = &version, true
	}
	if !bytes.Equal(own, f.value) && (!isStores || !ok) {
		w.Fault = cmp.Or(w.Fault, mustBeSpelt(f.path, w.home+"version"))
	}
}

func versionIn(value jsontext.Value) (model.Version, bool) {
	text := rawjson.Text(sole(value))
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		return model.Version(whole), true
	}
	number, err := strconv.ParseFloat(text, 64)
	return model.Version(number), err == nil && number >= 0 && number < 1<<53
}
