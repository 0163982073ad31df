package api

import (
	"cmp"
	"context"
	"fmt"
	"reflect"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/directory"
	"sharelinks/shared/internal/forms"
	"sharelinks/shared/internal/guard"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/rawjson"
	"sharelinks/shared/lenient"
	"sharelinks/shared/routes"
)

// SyncDirectory is the endpoint behind `sharelinks sync`.
var SyncDirectory = Endpoint{Name: routes.SyncDirectory, Serve: syncDirectory}

// maxSyncedMessages is the most that one request compares.
const maxSyncedMessages = 100

// syncBody refuses an unknown field, or a misspelt dry_run would write. Its rows are read as pushes are.
type syncBody struct {
	AsOf        base.Time      `json:"as_of"`
	DryRun      bool           `json:"dry_run"`
	Add         bool           `json:"add"`
	Messages    jsontext.Value `json:"messages"`
	Memberships jsontext.Value `json:"memberships"`
}

func syncDirectory(ctx context.Context, r *Request) (Reply, error) {
	raw, err := r.wholeBody() // each message has the limit of a push
	if err != nil {
		return Reply{}, err
	}
	var body syncBody
	if err := lenient.Decode(raw, &body, lenient.RefuseUnknown); err != nil {
		return Reply{}, err
	}
	sync := directory.Sync{AsOf: body.AsOf, DryRun: body.DryRun, Add: body.Add}
	if sync.Messages, err = readRows("messages", body.Messages, maxSyncedMessages, r.syncedMessage); err != nil {
		return Reply{}, err
	}
	if sync.Memberships, err = readRows("memberships", body.Memberships, directory.MaxMembershipChanges, syncedMembership); err != nil {
		return Reply{}, err
	}
	return results(r.directory().Sync(ctx, sync))
}

func readRows[Row any](name string, list jsontext.Value, most int, read func(jsontext.Value) (Row, error)) (rows []Row, err error) {
	if rawjson.IsNull(list) {
		return nil, nil
	}
	for i, raw := range rawjson.Entries(list) {
		if list.Kind() != '[' || i >= most {
			return nil, base.Invalid(name, "must be a list of at most %d entries", most)
		}
		entry := fmt.Sprintf("%s[%d]", name, i)
		if raw.Kind() != '{' {
			return nil, base.Invalid(entry, "must be an object")
		}
		switch row, err := read(raw); {
		case err == nil:
			rows = append(rows, row)
		case base.ErrorOf(err).Code == base.CodePayloadTooLarge:
			return nil, base.Invalid(entry, "is too large: %s", err)
		default:
			return nil, base.InEntry(name, i, err)
		}
	}
	return rows, nil
}

func (r *Request) syncedMessage(raw jsontext.Value) (model.MessageRecord, error) {
	head := forms.HeadOf(raw)
	if err := r.checkSize(raw); err != nil && !head.Deleted() {
		return model.MessageRecord{}, err
	}
	pushed, err := r.messageReader().readPush(first(head.IDs), raw)
	return pushed.MessageRecord, cmp.Or(base.CheckID("message_id", first(head.IDs)), err)
}

var membershipType = reflect.TypeFor[model.MembershipChange]()

func syncedMembership(raw jsontext.Value) (change model.MembershipChange, err error) {
	if err := lenient.Decode(raw, &change, lenient.DropUnknown); err != nil {
		return change, err
	}
	fault := guard.Row{JSON: raw, Shape: lenient.ShapeOf(membershipType), Decoded: &change}.Fault()
	err = cmp.Or(fault.Refusal(), change.Check())
	return change, err
}
