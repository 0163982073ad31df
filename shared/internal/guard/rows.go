package guard

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/rawjson"
	"sharelinks/shared/lenient"
)

// Row is one object of a body or a file.
type Row struct {
	JSON  jsontext.Value
	Shape lenient.Shape
	// Decoded points at what the JSON was read as. If it is nil, only spellings are checked.
	Decoded any
	// Strict is for the import command, whose user can fix the file and run it again. It also refuses a misspelt
	// field that does not affect access, and a message's field that might mean a deletion.
	Strict bool
	// Dropped, if set, is told the path of each unknown field.
	Dropped func(path string)
}

// Fault returns the first field whose loss could leave the row more open than was meant, or nil.
func (r Row) Fault() *Fault {
	w := rowWalk{Row: r, opens: openedBy(r.Decoded)}
	message, isMessage := r.Decoded.(*model.MessageRecord)
	if isMessage {
		w.read = OfMessage(r.JSON, r.Shape.Fields["message"].Fields != nil).Read
		w.checkPassedThrough(message)
	}
	w.walk(r.Shape, r.JSON, "")
	if isMessage && w.opens == 0 { // a deletion is never refused
		return nil
	}
	return cmp.Or(w.respelling, w.marker)
}

// Batch is Fault for the entries of a body's one list, and for the fields beside that list.
func Batch[Entry any](body jsontext.Value, shape lenient.Shape, list string, entries []Entry) *Fault {
	beside := rowWalk{}
	for i, entry := range rawjson.Entries(rawjson.Member(body, list)) {
		if i < 0 {
			break
		}
		if fault := (Row{JSON: entry, Shape: shape.Fields[list], Decoded: &entries[i]}).Fault(); fault != nil {
			return &Fault{fmt.Sprintf("%s[%d].%s", list, i, fault.Path), fault.Problem}
		}
		beside.opens |= openedBy(&entries[i]) &^ aLiveShare // a "status" beside the list describes the export, not a share
	}
	beside.walk(lenient.Shape{Fields: map[string]lenient.Shape{list: {}}}, body, "")
	return beside.marker
}

// openedBy returns the access that a decoded row grants. That is none if the row is already deleted, revoked or the like.
func openedBy(decoded any) (opens access) {
	closed := false
	switch row := decoded.(type) {
	case *model.MessageRecord:
		opens, closed = aMessage, row.Status.IsDeleted()
	case *model.MembershipChange:
		opens, closed = aMembership, row.Member != nil && !*row.Member
	case *model.UserChange:
		opens, closed = aUser, IsWord(row.Status, model.UserSuspended)
	case *model.Group:
		opens, closed = aGroup, row.Workspaces != nil && len(row.Workspaces) == 0
	case *model.ImportedShare:
		opens, closed = openedByShare(row), row.RevokedAt != 0
	}
	if closed {
		return 0
	}
	return opens
}

func openedByShare(share *model.ImportedShare) access {
	switch {
	case share.EndsAt != 0 && share.EndsAt <= base.TimeOf(time.Now()), share.MaxViews != nil && share.ViewCount >= *share.MaxViews:
		return aShare // not live, but its sharer can still extend it
	case IsWord(share.Access, model.Public):
		return aShare | aLiveShare | aPublicLink
	}
	return aShare | aLiveShare
}

type rowWalk struct {
	Row
	opens access
	// read are the paths that the service takes in, although the shape lacks them.
	read               map[string]bool
	respelling, marker *Fault
}

// walk visits the unknown fields at any depth.
func (w *rowWalk) walk(shape lenient.Shape, value jsontext.Value, prefix string) {
	for _, object := range rawjson.Entries(value) {
		for name, member := range rawjson.Members(object) {
			switch inner, known := shape.Fields[name]; {
			case inner.Fields != nil:
				w.walk(inner, member, prefix+name+".")
			case !known && !w.read[prefix+name]:
				if known := fieldSpelt(shape, name); w.respelling == nil && known != "" && w.loses(known, rawjson.Member(object, known), member) {
					w.respelling = mustBeSpelt(prefix+name, prefix+known)
				}
				if w.checkMarker(field{prefix + name, member}); w.Dropped != nil {
					w.Dropped(prefix + name)
				}
			}
		}
	}
}

func (w *rowWalk) checkMarker(f field) {
	if w.marker == nil && w.opens != 0 {
		w.marker = w.opens.marker(f)
	}
}

// checkPassedThrough looks for markers in the known fields that the service stores without acting on them.
func (w *rowWalk) checkPassedThrough(message *model.MessageRecord) {
	w.checkMarker(textField("status", string(message.Status)))
	w.checkMarker(textField("type", string(message.Type)))
	for _, attachment := range message.Attachments {
		w.checkMarker(textField("attachments.status", string(attachment.Status)))
	}
}

// fieldSpelt returns the known field that a name spells in any manner, or "".
func fieldSpelt(shape lenient.Shape, name string) string {
	bare := bareName(name)
	for known, inner := range shape.Fields {
		// _id is MongoDB's row id, not a misspelling of id. Other spellings of deleted_at are accepted.
		if name != "_id" && known != "deleted_at" && !inner.Optional && bare == bareName(known) {
			return known
		}
	}
	return ""
}

var (
	offByDefault = []string{"specified_access", "end_access_at", "revoked_at", "revoked_by", "password", "has_password", "view_count"}
	// governing are the optional fields on which access depends.
	governing = append([]string{"version", "member", "status", "workspace_ids", "access_type", "max_views"}, offByDefault...)
)

// loses reports whether dropping a misspelt field would lose something that the correctly spelt one does not say.
// Dropping revokedAt, for example, would reopen a revoked link.
func (w *rowWalk) loses(known string, kept, respelt jsontext.Value) bool {
	if w.Strict && rawjson.IsNull(kept) {
		return true
	}
	saysNothing := rawjson.IsNull(respelt) || slices.Contains(offByDefault, known) && isOff(respelt)
	return slices.Contains(governing, known) && !saysNothing && !bytes.Equal(kept, respelt)
}

func mustBeSpelt(path, known string) *Fault {
	return &Fault{path, fmt.Sprintf("must be spelt %q", known)}
}
