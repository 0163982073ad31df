package guarantees

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/anishathalye/porcupine"
)

// racedShare is a share that clients race over, or one that they try to make.
type racedShare struct {
	carrier string
	sharer  string
	outside bool   // its carrier is not in the message's workspace
	id      string // once it is made
	tickets []ticket
	events  []told // by revision, once the race is over
	// lateVisits counts the visits that found it ended.
	lateVisits atomic.Int64
}

type ticket struct {
	text, holder string
	number       int
	// anonymous is for a ticket that was, or may have been, issued while its holder was suspended.
	anonymous bool
	// onBasis is for one that rests on the host's answer.
	onBasis bool
}

// state is a share at one point of its history.
type state struct {
	share
	made, messageGone, carrierGone bool
	// erased is set for a message that is gone for good, and not just marked as deleted.
	erased bool
	// leased is set while the revocation of all its sharer's links is under way, which a lease may still hide.
	leased  bool
	outside bool
	// told is how many of its events, in the order of their revisions, its changes so far account for.
	told int
}

// tell accounts for the share's next event, if that reports this change. An update's event may have been replaced.
func (s *state) tell(of *racedShare, kind string) {
	if s.told < len(of.events) && of.events[s.told] == s.event(kind) {
		s.told++
	}
}

// toldAll reports whether each event had its change, and the last leaves a subscriber with the share as it is.
// A revocation comes last, since a lease can hide it from an update.
func (s *state) toldAll(of *racedShare) bool {
	if s.revoked {
		s.tell(of, revoked)
	}
	return s.told == len(of.events) && s.told > 0 && of.events[s.told-1] == s.event(of.events[s.told-1].kind)
}

// rule says whether what a client saw could have happened to a share in that state, and moves the
// state on.
type rule func(of *racedShare, s *state) bool

// operation is a request with its answer.
type operation struct {
	about      *racedShare // nil for one that bears on all of the message's shares
	start, end int64
	text       string
	rule       rule
}

// history is all that the clients of one message did and saw.
type history struct {
	ticks atomic.Int64

	adding     sync.Mutex
	operations []operation
}

// tick orders the starts and ends of operations.
func (h *history) tick() int64 { return h.ticks.Add(1) }

// add ends an operation.
func (h *history) add(about *racedShare, start int64, text string, rule rule) {
	end := h.tick()
	h.adding.Lock()
	defer h.adding.Unlock()
	h.operations = append(h.operations, operation{about, start, end, text, rule})
}

// violation describes the share's history if it is not linearizable: if there is no way to give each
// operation one instant between its request and its answer so that every answer is right.
func (h *history) violation(of *racedShare) string {
	var operations []porcupine.Operation
	for _, op := range h.operations {
		if op.about == of || op.about == nil {
			operations = append(operations, porcupine.Operation{Input: op, Call: op.start, Return: op.end})
		}
	}
	model := porcupine.Model{
		Init: func() any { return state{} },
		Step: func(before, input, _ any) (bool, any) {
			after := before.(state)
			possible := input.(operation).rule(of, &after)
			return possible, after
		},
	}
	if porcupine.CheckOperations(model, operations) {
		return ""
	}
	slices.SortFunc(operations, func(a, b porcupine.Operation) int { return cmp.Compare(a.Call, b.Call) })
	var text strings.Builder
	fmt.Fprintf(&text, "no order explains the history of share %q:\n", of.id)
	for _, op := range operations {
		fmt.Fprintf(&text, "%4d-%-4d %s\n", op.Call, op.Return, op.Input.(operation).text)
	}
	return text.String()
}

// anyOf reports whether the share could have seemed so, to a request that saw one of those directories.
func (s *state) anyOf(directories []directory, holds func(share, directory) bool) bool {
	unrevoked := s.share
	unrevoked.revoked = false
	return slices.ContainsFunc(directories, func(d directory) bool { return holds(s.share, d) || s.leased && holds(unrevoked, d) })
}

// explains reports whether the answer is right for the user in this state. The items behind an answer
// are not read in one instant, so a share that is both revoked and deleted may be refused as either.
func (s *state) explains(e exchange, user string, decide func(share, visit) answers) bool {
	return s.made && s.anyOf(e.directories, func(seen share, d directory) bool {
		v := s.visitBy(user, d)
		undeleted := v
		undeleted.gone = false
		return decide(seen, v).allow(e.got) || seen.revoked && decide(seen, undeleted).allow(e.got)
	})
}

func (s *state) visitBy(user string, d directory) visit {
	if d.suspends(user) {
		user = anonymous
	}
	inTeam := user == teammate || user == guest && d.guestInTeam
	included := inTeam && (s.forward || s.audience.has(party{"channel", team})) || s.audience.has(party{"user", user})
	return visit{user: user, gone: s.messageGone || s.carrierGone, included: included, sharerSuspended: d.suspends(s.sharer), limits: d.limitsOn(s.outside)}
}
