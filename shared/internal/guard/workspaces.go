package guard

import (
	"cmp"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/rawjson"
	"sharelinks/shared/lenient"
)

var (
	workspaceName = pattern(`^(message|parent|channel|conversation)?workspaces?((id|guid|uuid|uid|oid|key|ref)s?|idlist|slug)?$`)
	// wholeWorkspace may hold a workspace's slug or settings, beside another field that has its id.
	wholeWorkspace = pattern(`workspaces?(slug)?$`)
	workspaceID    = pattern(`^(workspace)?(id|guid|uuid|uid|oid)$`)
	// holdsChannel matches a nested channel, whose workspace is also the message's.
	holdsChannel = pattern(`^(channel|conversation|context)s?$`)
)

// readWorkspaces takes every workspace that a field names, since each can only add a policy.
func (w *messageWalk) readWorkspaces(f field, bare string) {
	if holdsChannel(bare) {
		for _, channel := range rawjson.Entries(f.value) {
			for name, value := range rawjson.Members(channel) {
				w.readWorkspaceField(field{f.path + "." + name, value}, bareName(name))
			}
		}
	}
	w.readWorkspaceField(f, bare)
}

func (w *messageWalk) readWorkspaceField(f field, bare string) {
	if !workspaceName(bare) {
		return
	}
	if f.path == w.home+"workspace_ids" { // the decoder reads it, or refuses it
		w.listsWorkspaces = f.value.Kind() == '[' && !lenient.IsUnset(f.value)
		return
	}
	for _, entry := range rawjson.Entries(opened(f.value)) {
		if rawjson.IsNull(entry) || !strings.HasSuffix(bare, "slug") && w.addWorkspace(entry) {
			w.Read[f.path] = true
			continue
		}
		fault := &Fault{f.path, "gives no workspace's id, so its policy could not apply: send an id or a list of them, as workspace_ids"}
		switch {
		case !wholeWorkspace(bare):
			w.Fault = cmp.Or(w.Fault, fault)
		case !lenient.IsUnset(entry):
			w.namelessWorkspace = cmp.Or(w.namelessWorkspace, fault)
		}
	}
}

// addWorkspace takes an id, or an object with one. It reports whether it understood the value.
func (w *messageWalk) addWorkspace(value jsontext.Value) (understood bool) {
	if value = unboxed(value); value.Kind() != '{' {
		return w.addWorkspaceID(value)
	}
	for name, member := range rawjson.Members(value) {
		if workspaceID(bareName(name)) && !isBlank(member) {
			if understood = w.addWorkspaceID(unboxed(member)); !understood {
				break
			}
		}
	}
	return understood
}

func (w *messageWalk) addWorkspaceID(value jsontext.Value) (understood bool) {
	id, isID := lenient.ReadID(value)
	if isID && base.ValidID(id) {
		w.Workspaces = append(w.Workspaces, base.WorkspaceID(id))
		return true
	}
	return rawjson.IsNull(value) || isID && id == ""
}
