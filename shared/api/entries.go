package api

import (
	"fmt"
	"reflect"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/directory"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/internal/transfer"
	"sharelinks/shared/lenient"
)

// The least size of one entry, in the reply shape where it is largest.
const (
	leastTextModelBytes  = 48
	leastTimecodeBytes   = 29
	leastAttachmentBytes = 100
)

// entryCheck validates each list entry as it is decoded, and stops at the first that makes the body invalid. A
// decoded entry can take a hundred times the memory of its {}, so checking only whole lists could exhaust memory.
type entryCheck struct {
	ofMessage                                      bool
	textModels, timecodes, attachments, recordings int             // bytes so far
	ids                                            map[string]bool // of the list that is being read
}

func (c *entryCheck) admit(entry lenient.Entry) error {
	switch value := entry.Value.(type) {
	case *model.ImportedShare:
		return atMost(entry, transfer.MaxImportedShares)
	case *model.MembershipChange:
		return atMost(entry, directory.MaxMembershipChanges)
	case *base.ShareID: // one that no share can have is answered as not found, and must not cost a screen its other previews
		return atMost(entry, shares.MaxPreviews)
	case *model.AudienceEntry:
		return within(entry, value.Check())
	case *content.TextModel:
		return spend(&c.textModels, leastTextModelBytes, "text_models")
	case *content.Timecode:
		return spend(&c.timecodes, leastTimecodeBytes, "timecodes")
	case *content.Attachment:
		if err := value.Check(); err != nil {
			return within(entry, err)
		}
		return spend(&c.attachments, leastAttachmentBytes, "attachments")
	case *content.AudioModel:
		if err := value.Check(); err != nil {
			return within(entry, err)
		}
		return spend(&c.recordings, mediaURLBytes, "audio_models")
	}
	// Every list of strings is one of ids.
	if id := reflect.ValueOf(entry.Value).Elem(); id.Kind() == reflect.String {
		return c.admitID(entry, id.String())
	}
	return nil
}

func (c *entryCheck) admitID(entry lenient.Entry, id string) error {
	if !base.ValidID(id) {
		return base.CheckID(entry.Path(), id)
	}
	most := 0
	switch entry.Value.(type) {
	case *base.AudienceID:
		most = model.MaxAudienceIDs
	case *base.ChannelID:
		most = model.MaxChannels
	case *base.WorkspaceID:
		if !c.ofMessage {
			most = directory.MaxGroupWorkspaces
		}
	}
	if most == 0 {
		return nil
	}
	if entry.Index == 0 {
		c.ids = map[string]bool{}
	}
	if c.ids[id] = true; len(c.ids) > most {
		return base.Invalid(entry.List(), "must hold at most %d ids", most)
	}
	return nil
}

func atMost(entry lenient.Entry, most int) error {
	if entry.Index >= most {
		return base.Invalid(entry.List(), "must be a list of at most %d entries", most)
	}
	return nil
}

func within(entry lenient.Entry, err error) error {
	if err == nil {
		return nil
	}
	return &base.Error{Code: base.CodeValidationFailed, Message: entry.Path() + "." + err.Error()}
}

func spend(total *int, bytes int, list string) error {
	if *total += bytes; *total > maxMessageBytes {
		return tooLarge(fmt.Sprintf("The message has more %s than fit in a reply of %d KB.", list, maxMessageBytes/1000))
	}
	return nil
}
