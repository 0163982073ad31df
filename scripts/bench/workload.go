package main

import (
	"cmp"
	"net/http"
	"slices"

	"sharelinks/scripts/internal/examples"
	"sharelinks/scripts/local/demo"
	"sharelinks/shared/routes"
	"sharelinks/shared/sharing"
)

// liveOneMessage takes a new message from its first push to its deletion, by way of every endpoint's example.
// Reads outnumber writes, as they do in use. It sets no password, whose hashing would drown all else.
func (c *client) liveOneMessage() {
	id, carrier := sharing.MessageID(newShareID()), sharing.MessageID(newShareID())
	c.putMessage(id, author)
	c.putMessage(carrier, teammate)
	c.joinChannel()
	link := c.create(publicLink(id))
	c.sendExamples(map[string]string{
		demo.Message: string(id), demo.Carrier: string(carrier), demo.Link: string(link),
		demo.Channel: channel, demo.Audio: audioID, demo.File: fileID,
	})

	for range 4 {
		c.get(anonymous, sharePath(link), http.StatusOK)
		c.get(anonymous, "/s/"+string(link), http.StatusOK)
		c.get(anonymous, sharePath(link)+"/"+audioID, http.StatusFound)
	}
	for _, made := range []sharing.ShareID{c.createAs(c.tokens[teammate], forward(id, carrier)), c.create(channelLink(id))} {
		c.get(c.tokens[teammate], sharePath(made), http.StatusOK)
		c.revoke(sharing.RevokeRequest{ShareID: &made})
	}

	c.revoke(sharing.RevokeRequest{SharedMessageID: &id})
	c.get(c.tokens[teammate], sharePath(link), http.StatusForbidden)
	c.send(c.tokens[host], http.MethodDelete, messagePath(id), nil, http.StatusNoContent)
}

var waitOutALease = []routes.Name{routes.PutUser, routes.EraseUser, routes.PutWorkspacePolicy}

// sendExamples gives the ids that it has no name for a new suffix, so that each write makes new items.
func (c *client) sendExamples(names map[string]string) {
	requests, err := examples.Requests()
	c.err = cmp.Or(c.err, err)
	suffix := "-" + string(newShareID())
	for _, example := range requests {
		if !c.waits && slices.Contains(waitOutALease, example.Function.Name) {
			continue
		}
		example = example.Renamed(names, suffix)
		example.Query = examples.WithTickets(example.Query, c.ticketFor)
		reply := c.exchange(c.tokens[example.Caller], example.Method, example.Target(), []byte(example.Body),
			func(status int) bool { return status < http.StatusBadRequest })
		if example.Function.Name == routes.MCP {
			c.resultIn(reply)
		}
	}
}

func (c *client) ticketFor(share string) string {
	var pass sharing.Pass
	c.decode(c.send(anonymous, http.MethodPost, sharePath(sharing.ShareID(share))+"/open", nil, http.StatusOK), &pass)
	return string(pass.Ticket)
}

// waitEvery keeps the examples that take a second from filling a run.
const waitEvery = 50

// exercise invokes every function of a whole fleet: those that wait, the first time and then now and again.
func (f *fleet) exercise(w *world) error {
	c := f.client(w.tokens)
	c.waits, f.exercised = f.exercised%waitEvery == 0, f.exercised+1
	if c.liveOneMessage(); c.err != nil {
		return c.err
	}
	return f.relay(w.stack.Topic.TakeDeliveries())
}
