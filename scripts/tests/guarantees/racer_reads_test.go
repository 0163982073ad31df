package guarantees

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/stretchr/testify/assert"
)

func (c racer) list(user string) {
	e := c.send("list", user, http.MethodGet, listPath(c.bed.Instance, c.message, false), nil)
	var ids []string
	for _, listed := range e.body.Results {
		ids = append(ids, listed.ID)
	}
	c.add(nil, e.start, fmt.Sprint(e.text, " ", ids), func(of *racedShare, s *state) bool {
		if e.got != granted {
			return e.got == noSuchMessage && s.messageGone
		}
		return s.anyOf(e.directories, func(seen share, d directory) bool {
			return slices.Contains(ids, of.id) == (s.made && seen.listed(user, s.visitBy(user, d), false))
		})
	})
}

func (c racer) read(target *racedShare, user string) {
	known := c.original.edits.confirmed.Load()
	e := c.visit("read", user, http.MethodGet, target, "", nil)
	c.addRead(target, user, e, e.body.Message.Edit, known)
}

// readMarkdown cannot tell which edit it was shown.
func (c racer) readMarkdown(target *racedShare, user string) {
	c.addRead(target, user, c.send("markdown", user, http.MethodGet, "/s/"+target.id+markdownFile, nil), 0, 0)
}

// preview is a read of each of the newest shares.
func (c racer) preview(user string) {
	c.mutex.Lock()
	targets := slices.Clone(c.made[max(0, len(c.made)-4):])
	c.mutex.Unlock()
	var ids []string
	for _, target := range targets {
		ids = append(ids, target.id)
	}
	known := c.original.edits.confirmed.Load()
	e := c.send("previews", user, http.MethodPost, c.bed.Path("previews"), JSON{"share_link_ids": ids})
	entries := previewsIn(e.reply)
	if !assert.Len(c.t, entries, len(targets), e.reply) {
		return
	}
	for i, entry := range entries {
		one := e
		one.got = cmp.Or(entry.Code, granted)
		one.text += ", " + string(one.got)
		c.tally.count("preview", one.got)
		c.addRead(targets[i], user, one, entry.Preview.Edit, known)
	}
}

// addRead takes the edit that was shown, and the last that was acknowledged before the request.
func (c racer) addRead(target *racedShare, user string, e exchange, shown, known int64) {
	if target.carrier != "" {
		c.tally.count("forward", e.got)
	}
	c.add(target, e.start, fmt.Sprintf("%s (edit %d, after edit %d)", e.text, shown, known), func(_ *racedShare, s *state) bool {
		return s.explains(e, user, share.read) && (e.got != granted || shown >= known)
	})
}

func (c racer) open(target *racedShare, user, password string) {
	e := c.visit("open", user, http.MethodPost, target, "/open", JSON{"password": password})
	c.mutex.Lock()
	defer c.mutex.Unlock()
	number := len(target.tickets)
	if e.got == granted && number < maxTickets {
		target.tickets = append(target.tickets, ticket{e.body.Ticket, user, number,
			slices.ContainsFunc(e.directories, func(d directory) bool { return d.suspends(user) }), e.body.Expires <= c.bed.Clock.In(time.Hour)})
	}
	c.add(target, e.start, e.text, func(_ *racedShare, s *state) bool {
		possible := s.explains(e, user, func(seen share, v visit) answers { return seen.open(v, password) })
		if e.got == granted {
			unviewed := s.views == 0
			if s.opened(user, number); unviewed && s.views > 0 {
				s.tell(target, firstViewed)
			}
		}
		return possible
	})
}

// readByTicket has the user open the share instead if nobody has a ticket yet.
func (c racer) readByTicket(target *racedShare, user string) {
	c.mutex.Lock()
	tickets := target.tickets
	c.mutex.Unlock()
	if len(tickets) == 0 {
		c.open(target, user, oneOf(c.random, passwords...))
		return
	}
	held := oneOf(c.random, tickets...)
	e := c.visit("read by ticket", anonymous, http.MethodGet, target, "?ticket="+url.QueryEscape(held.text), nil)
	if held.onBasis {
		c.tally.count("read by basis", e.got)
	}
	c.add(target, e.start, fmt.Sprintf("%s (ticket %d, of %q)", e.text, held.number, held.holder), func(_ *racedShare, s *state) bool {
		if !s.honours(held.number) {
			return s.explains(e, anonymous, share.read)
		}
		// A suspended owner's ticket is void, but then their link is closed and their forward is restricted.
		read := func(seen share, v visit) answers {
			v.ticket = true
			// Each change is pushed, and there is one channel. So a basis holds just when its holder is a member.
			if c.asksMembers && !held.onBasis {
				v.included = seen.audience.has(party{"user", v.user}) || seen.forward && v.user == teammate
			}
			return seen.read(v)
		}
		return s.explains(e, held.holder, read) || held.anonymous && s.explains(e, anonymous, read)
	})
}
