//go:build compat

package compat

import (
	"testing"
	"time"
)

const (
	base     = "/message-sharelinks"
	password = "a long way round"
	memoText = "Zoë ships on Friday"

	public = `"share_type":"link","access_type":"public"`
	locked = `,"password":"` + password + `"`
)

// folder is a data folder, and what its users hold.
type folder struct {
	dir string
	// leftAt is when its unfinished work falls due.
	leftAt  time.Time
	shares  []named
	tickets []ticket
	cursor  string
}

type named struct{ name, id string }

type ticket struct{ name, share, text string }

func (f *folder) id(name string) string {
	for _, share := range f.shares {
		if share.name == name {
			return share.id
		}
	}
	panic("no share is called " + name)
}

// writer fills a folder through the released routes alone.
type writer struct {
	*localStack
	*folder
}

func (s scenario) writeFolder(t *testing.T, by tree) *folder {
	f := &folder{dir: scratchDir(t), leftAt: time.Now().Add(2 * time.Hour)}
	w := writer{s.start(t, by, f.dir), f}
	defer w.stop()
	s.write(w)
	return f
}

func (w writer) share(name, message, fields string) string {
	return w.shareAs("sharer", name, message, fields)
}

func (w writer) shareAs(user, name, message, fields string) string {
	id := w.field("_id", w.must(user, "POST "+base, creating(message, fields)))
	w.shares = append(w.shares, named{name, id})
	return id
}

func creating(message, fields string) string {
	return `{"shared_message_id":"` + message + `",` + fields + `}`
}
