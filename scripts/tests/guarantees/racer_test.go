package guarantees

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// racer is one client in a round. Each of its requests goes to either instance, and enters the history
// with the rule that its answer must meet.
type racer struct {
	*round
	random     *rand.Rand
	key        string // its Idempotency-Key, if not empty
	mustAsk    bool   // it keeps to the instance that asks the host
	onlyIfHere bool
}

func (r *round) racer(source rand.Source) racer { return racer{round: r, random: rand.New(source)} }

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

var passwords = []string{"first password", "second password"}

// act sends one request. Only a late one may delete, since that ends all that there is to see.
func (c racer) act(late bool) {
	c.bed.Clock.Advance(time.Millisecond)
	c.stir()
	recent := c.recent()
	visitor := oneOf(c.random, anonymous, outsider, guest, guest, teammate, author)
	switch n := c.random.IntN(120); {
	case recent == nil || n < 3:
		c.create(&racedShare{sharer: oneOf(c.random, author, teammate)}, c.terms())
	case n < 6:
		c.create(oneOf(c.random, c.forwards...), terms{})
	case n < 13 && recent.carrier == "":
		c.update(recent, c.terms())
	case n < 18 && recent.carrier == "":
		c.patch(recent)
	case n < 18:
		c.read(recent, guest)
	case n < 22:
		c.revoke(recent, oneOf(c.random, author, recent.sharer, host))
	case n < 24:
		c.revokeAll()
	case n < 28 && c.asksMembers:
		c.outstay()
	case n < 31:
		c.joinOrLeave()
	case n < 33 && late:
		c.delete(oneOf(c.random, c.message, oneOf(c.random, c.forwards...).carrier))
	case n < 39:
		c.list(oneOf(c.random, author, teammate, host))
	case n < 58:
		c.open(recent, visitor, oneOf(c.random, passwords...))
	case n < 74:
		c.readByTicket(recent, visitor)
	case n < 76:
		c.revokeLinksOfSharer(recent)
	case n < 78:
		c.suspendAWhile(recent, visitor)
	case n < 81:
		c.tightenAWhile(recent, visitor)
	case n < 87:
		c.edit(recent, visitor)
	case n < 89 && late:
		c.deleteAtHost(recent, visitor)
	case n >= 118:
		c.limitAWhile(recent, visitor)
	case n >= 109:
		c.preview(oneOf(c.random, outsider, guest, guest, teammate, author))
	case n >= 106:
		c.readMarkdown(recent, visitor)
	default:
		c.read(recent, visitor)
	}
}

// stir now and then moves what no client controls.
func (c racer) stir() {
	switch instance := oneOf(c.random, c.instances...); c.random.IntN(60) {
	case 0:
		c.catchUp()
	case 1:
		assert.NoError(c.t, instance.RelayOnSchedule())
	case 2, 3:
		assert.NoError(c.t, instance.RelayOnTopic())
	}
}

const maxLateVisits = 2

// recent picks among the newest shares, so that clients collide. One that has ended gets only a few
// more visits.
func (c racer) recent() *racedShare {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	open := slices.DeleteFunc(slices.Clone(c.made), func(s *racedShare) bool { return s.lateVisits.Load() >= maxLateVisits })
	if len(open) == 0 {
		return nil
	}
	return oneOf(c.random, open[max(0, len(open)-2):]...)
}

func (c racer) terms() terms {
	// No end is reached. They tell one change's event from another's.
	end := setTo(testbed.Epoch.AddDate(1, 0, 0).Add(time.Duration(c.random.IntN(1e6)) * time.Second))
	return terms{
		ends:     oneOf(c.random, patch[time.Time]{}, setTo(time.Time{}), end, end),
		audience: oneOf(c.random, audience{}, audience{}, audience{{"channel", team}}, audience{{"channel", team}}, audience{{"user", outsider}}),
		password: oneOf(c.random, patch[string]{}, patch[string]{}, setTo(""), setTo(oneOf(c.random, passwords...))),
		maxViews: oneOf(c.random, patch[int]{}, patch[int]{}, setTo(0), setTo(1+c.random.IntN(2))),
	}
}

// exchange is a request that has been answered.
type exchange struct {
	start int64
	text  string
	got   answer
	body  body
	reply *testbed.Reply
	// directories are several if the host changed something while the request was under way.
	directories []directory
}

func (c racer) send(kind, user, method, path string, payload any) exchange {
	instance := oneOf(c.random, c.instances...)
	if c.mustAsk {
		instance = c.instances[1]
	}
	client := clientOf(instance.Instance, user)
	if c.onlyIfHere {
		client = client.Header("If-Match", "*")
	}
	if c.key != "" {
		client = client.Header("Idempotency-Key", c.key)
	}
	seen, start := c.watch(), c.tick()
	reply, err := client.From(freshAddress()).Try(method, path, payload)
	if !assert.NoError(c.t, err) {
		reply = &testbed.Reply{Status: http.StatusBadGateway}
	}
	e := exchange{start: start, got: answerOf(reply), body: bodyOf(reply), reply: reply, directories: seen()}
	e.text = fmt.Sprintf("%s by %q %v %+v: %s", kind, user, payload, e.directories, e.got)
	c.tally.count(kind, e.got)
	return e
}

// visit is send for a read or an open.
func (c racer) visit(kind, user, method string, target *racedShare, suffix string, payload any) exchange {
	e := c.send(kind, user, method, c.bed.Path(target.id)+suffix, payload)
	if (answers{linkRevoked, forwardRevoked, noSuchMessage}).allow(e.got) {
		target.lateVisits.Add(1)
	}
	return e
}

func (c racer) create(target *racedShare, asked terms) answer {
	if c.random.IntN(2) == 0 {
		c.key = freshAddress() // as good as any other text that is new each time
	}
	e := c.send("create", target.sharer, http.MethodPost, c.bed.Path(), asked.creating(c.message, target.carrier))
	c.add(target, e.start, e.text, func(_ *racedShare, s *state) bool {
		made := share{forward: target.carrier != "", sharer: target.sharer, author: author}
		made.change(asked)
		possible := s.anyOf(e.directories, func(_ share, d directory) bool {
			return refusals(map[answer]bool{
				noSuchMessage: s.messageGone || s.carrierGone, pairTaken: s.made, forbidden: d.suspends(made.sharer),
				linkBlocked: made.defies(d.limitsOn(target.outside)),
			}).allow(e.got)
		})
		if e.got == granted {
			s.made, s.share, s.outside = true, made, target.outside
			s.tell(target, created)
		}
		return possible
	})

	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !slices.Contains(c.racedShares, target) {
		c.racedShares = append(c.racedShares, target)
	}
	if e.got == granted && target.id == "" {
		target.id, c.made = e.body.ID, append(c.made, target)
	}
	return e.got
}

func (c racer) update(target *racedShare, asked terms) {
	e := c.send("update", target.sharer, http.MethodPut, c.bed.Path(target.id, "access"), asked.body())
	c.add(target, e.start, e.text, func(_ *racedShare, s *state) bool {
		possible := s.anyOf(e.directories, func(seen share, d directory) bool { return s.mayUpdate(seen, d, asked).allow(e.got) })
		if e.got == granted {
			s.change(asked)
			s.tell(target, updated)
		}
		return possible
	})
}

func (c racer) patch(target *racedShare) {
	asked := amendment{terms: oneOf(c.random, terms{}, c.terms()), access: oneOf(c.random, "", "", "specified")}
	parties := []party{{"channel", team}, {"user", outsider}}
	asked.add = oneOf(c.random, nil, parties[:1], parties[1:])
	if asked.add == nil {
		asked.remove = oneOf(c.random, nil, parties[:1], parties[1:])
	}
	e := c.send("patch", target.sharer, http.MethodPatch, c.bed.Path(target.id, "access"), asked.body())
	c.add(target, e.start, e.text, func(_ *racedShare, s *state) bool {
		whole := asked.on(s.share)
		possible := s.anyOf(e.directories, func(seen share, d directory) bool {
			return asked.answers(seen, s.mayUpdate(seen, d, whole)).allow(e.got)
		})
		if e.got == granted {
			s.change(whole)
			s.tell(target, updated)
		}
		return possible
	})
}

func (s *state) mayUpdate(next share, d directory, asked terms) answers {
	next.change(asked)
	return refusals(map[answer]bool{
		noSuchMessage: s.messageGone, linkRevoked: next.revoked, forbidden: d.suspends(s.sharer), linkBlocked: next.defies(d.limitsOn(false)),
	})
}

func (c racer) revoke(target *racedShare, user string) {
	e := c.send("revoke", user, http.MethodPut, c.bed.Path("revoke-access"), JSON{"share_link_id": target.id})
	c.add(target, e.start, e.text, func(_ *racedShare, s *state) bool {
		s.revoked, s.leased = true, false
		return e.got == granted
	})
}

func (c racer) revokeAll() {
	caller := oneOf(c.random, author, host)
	e := c.send("revoke-all", caller, http.MethodPut, c.bed.Path("revoke-access"), JSON{"shared_message_id": c.message})
	c.add(nil, e.start, e.text, func(_ *racedShare, s *state) bool {
		if s.made && e.got == granted {
			s.revoked, s.leased = true, false
		}
		return refusals(map[answer]bool{noSuchMessage: s.erased || s.messageGone && caller != host}).allow(e.got)
	})
}

func (c racer) delete(message string) {
	e := c.send("directory", host, http.MethodDelete, testbed.MessagePath(message), nil)
	c.add(nil, e.start, "delete "+message, func(of *racedShare, s *state) bool {
		s.erased, s.carrierGone = s.erased || message == c.message, s.carrierGone || message == of.carrier
		s.messageGone = s.messageGone || s.erased
		return e.got == granted
	})
}
