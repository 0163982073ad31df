package importer

import (
	"context"
	"hash/maphash"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/sharing"
)

// plan is how the snapshot may differ from the service's copy. The service has the last word on each row.
//
// It keeps up to 60 bytes in memory for each membership or message, and the rows themselves on disk. Two of a million
// keys have the same hash in about one run in 30 million, and the next run has another seed.
type plan struct {
	kind Kind
	// addMessages is the option; memberships are always added.
	addMessages bool

	things map[uint64]thing
	rows   *spool
	listed uint32
	// open counts the stored members, or the stored messages that are not deleted.
	open int
	// notHere counts the snapshot's messages that are left out.
	notHere int
}

// thing is what is known of one membership or message.
type thing struct {
	// These are of the snapshot's row for it. Where there are several, it is the one that an import would leave.
	version           sharing.Version
	row               uint32
	versioned, closes bool

	stored, storedOpen bool
}

func (t thing) isRemoval() bool { return t.storedOpen && (t.row == 0 || t.closes) }

func hashOf(key string) uint64 { return maphash.String(hashSeed, key) }

// addStored takes a row of the export, and spools the removal that follows if the snapshot lacks it.
func (p *plan) addStored(raw jsontext.Value) error {
	stored := storedMembership
	if p.kind.Name == Messages.Name {
		stored = storedMessage
	}
	key, isOpen, removal, err := stored(raw)
	if err != nil {
		return err
	}
	if isOpen || p.kind.Name == Messages.Name {
		p.things[hashOf(key)] = thing{stored: true, storedOpen: isOpen}
	}
	if !isOpen {
		return nil
	}
	p.open++
	return p.rows.add(spooled{Key: key, Body: removal})
}

func storedMembership(raw jsontext.Value) (key string, isOpen bool, removal []byte, err error) {
	var change sharing.MembershipChange
	if err := json.Unmarshal(raw, &change); err != nil {
		return "", false, nil, err
	}
	removal, err = json.Marshal(sharing.MembershipChange{User: change.User, Place: change.Place, Member: new(false)})
	return membershipKey(change), change.Member != nil && *change.Member, removal, err
}

func storedMessage(raw jsontext.Value) (key string, isOpen bool, removal []byte, err error) {
	var message struct {
		ID     sharing.MessageID `json:"message_id"`
		Status sharing.Status    `json:"status"`
		Erased bool              `json:"erased,omitzero"`
	}
	if err := json.Unmarshal(raw, &message); err != nil {
		return "", false, nil, err
	}
	isOpen, message.Status = !message.Erased && !message.Status.IsDeleted(), sharing.Deleted
	removal, err = json.Marshal(message)
	return string(message.ID), isOpen, removal, err
}

// addListed takes a good row of the snapshot.
func (p *plan) addListed(next entry) error {
	isMessage, known := p.kind.Name == Messages.Name, p.things[hashOf(next.key)]
	if isMessage && !known.stored && !p.addMessages {
		p.notHere++
		return nil
	}
	if p.listed++; next.version != nil {
		if known.versioned && (*next.version < known.version || *next.version == known.version && known.closes) {
			return nil
		}
		known.version, known.versioned = *next.version, true
	}
	known.row, known.closes = p.listed, next.closes
	p.things[hashOf(next.key)] = known
	if !isMessage && next.closes != known.storedOpen {
		return nil
	}
	return p.rows.add(spooled{p.listed, next.line, next.item, next.key, next.body})
}

func (p *plan) removals() (count int) {
	for _, known := range p.things {
		if known.isRemoval() {
			count++
		}
	}
	return count
}

// each visits the removals, or else all the other rows that may differ.
func (p *plan) each(ctx context.Context, removals bool, visit func(entry)) error {
	return p.rows.each(ctx, func(next spooled) {
		if known := p.things[hashOf(next.Key)]; known.row == next.Number && known.isRemoval() == removals {
			visit(entry{row: row{line: next.Line, item: next.Item, body: next.Body}, checkedRow: checkedRow{key: next.Key}})
		}
	})
}
