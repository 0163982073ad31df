package importer

import (
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"reflect"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"

	"sharelinks/shared/api"
	"sharelinks/shared/lenient"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// Kind is what a file's rows are.
type Kind struct {
	Name string

	takesCSV bool
	// shape gives the fields that are read of a row.
	shape func(body []byte) lenient.Shape
	// check applies the service's own rules to a row.
	check func(Import, []byte) (checkedRow, error)
	// salvage, if set, gives the part of a bad row that must be sent all the same, or nil.
	salvage func(body []byte) []byte
	route   func(Import) route
}

// The kinds.
var (
	Messages    = Kind{Name: "messages", shape: messageShape, check: checkMessage, salvage: deletionIn, route: messagesRoute}
	Memberships = Kind{Name: "memberships", takesCSV: true, shape: always(membershipShape), check: checkMembership, route: membershipsRoute}
	Shares      = Kind{Name: "shares", shape: always(lenient.ShapeOf(reflect.TypeFor[sharing.ImportedShare]())), check: checkShare, route: sharesRoute}
)

var membershipShape = lenient.ShapeOf(reflect.TypeFor[sharing.MembershipChange]())

func always(shape lenient.Shape) func([]byte) lenient.Shape {
	return func([]byte) lenient.Shape { return shape }
}

// KindNamed returns the kind that a command line names.
func KindNamed(name string) (Kind, error) {
	for _, kind := range []Kind{Messages, Memberships, Shares} {
		if strings.EqualFold(name, kind.Name) {
			return kind, nil
		}
	}
	return Kind{}, fmt.Errorf("%q cannot be imported: name messages, memberships or shares, or all for an export", name)
}

// entry is a row that is ready to send.
type entry struct {
	row
	checkedRow
	shape   lenient.Shape
	ignored []string // fields that will not be kept
}

// checkedRow is what checking a row finds: its key, its claims and its decoded value.
type checkedRow struct {
	key     string
	claims  []claim
	content uint64 // a hash of what is kept, if there are claims
	// decoded points at what the row was read as.
	decoded any
	// unread are known fields that it passes over in this row.
	unread []string
	// closes says that it is a removal, a deletion or a revocation.
	closes  bool
	version *sharing.Version
}

// maxEntryBytes is a directory route's limit, less room for a batch's own brackets.
const maxEntryBytes = 4<<20 - 64

func (i Import) entryOf(source row) (entry, error) {
	next, err := i.wholeEntryOf(source)
	isOneRow := source.fault == nil || errors.Is(source.fault, errTooLarge) // a broken one may have swallowed others
	if err != nil && isOneRow && i.Kind.salvage != nil {
		if source.body, source.fault = i.Kind.salvage(source.body), nil; source.body != nil {
			return i.wholeEntryOf(source)
		}
	}
	return next, err
}

func (i Import) wholeEntryOf(source row) (entry, error) {
	next := entry{row: source}
	if source.fault != nil {
		return next, source.fault
	}
	var err error
	next.shape = i.Kind.shape(source.body)
	if next.body, err = plainJSON(source.body, next.shape); err != nil {
		return next, err
	}
	if len(next.body) > maxEntryBytes {
		return next, errTooLarge
	}
	next.checkedRow, err = i.Kind.check(i, next.body)
	drop := func(path string) {
		if len(next.ignored) <= maxIgnored && !slices.Contains(next.ignored, path) { // one over, to show that there are more
			next.ignored = append(next.ignored, path)
		}
	}
	// A misspelling explains a row better than the missing field that comes of it.
	err = cmp.Or(api.GuardRow(next.body, next.shape, next.decoded, drop), err, api.GuardRow(source.otherColumns, lenient.Shape{}, next.decoded, drop))
	next.ignored = append(next.ignored, next.unread...)
	return next, err
}

func checkMembership(_ Import, body []byte) (checkedRow, error) {
	var change sharing.MembershipChange
	if err := cmp.Or(lenient.Decode(body, &change, lenient.DropUnknown), change.Check()); err != nil {
		return checkedRow{}, err
	}
	return checkedRow{key: membershipKey(change), decoded: &change, closes: !*change.Member, version: change.Version}, nil
}

func membershipKey(change sharing.MembershipChange) string {
	return strings.Join([]string{string(change.User), string(change.Type), string(change.ID)}, "/")
}

func checkShare(job Import, body []byte) (checkedRow, error) {
	var share sharing.ImportedShare
	if err := cmp.Or(lenient.Decode(body, &share, lenient.DropUnknown), api.CheckImportedShare(&share, job.AllowShortIDs, settings.DefaultBasePath)); err != nil {
		return checkedRow{}, err
	}
	kept, err := json.Marshal(share)
	checked := checkedRow{
		key: string(share.ID), claims: []claim{claimOn("_id", string(share.ID))}, content: maphash.Bytes(hashSeed, kept), decoded: &share,
		closes: share.RevokedAt != 0,
	}
	if share.Type == sharing.Forward { // the first of a pair is the one that is kept
		checked.key = string(share.SharedMessageID + "/" + share.CarrierID)
		checked.claims = append(checked.claims, claimOn("message and carrier", checked.key))
	}
	return checked, err
}
