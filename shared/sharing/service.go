// Package sharing is the core's public face, for programs that use it from Go. It holds no logic: each name
// stands for one under shared/internal, where new code goes. docs/architecture.md has the map.
package sharing

import (
	"context"
	"time"

	"sharelinks/shared/internal/shares"
	"sharelinks/shared/internal/wiring"
)

// Service is the use cases. Its fields, the ports and settings, are described in package wiring. A program
// sets only the ports that it needs, usually through package boot.
type Service wiring.Service

// NewService returns a service with default settings and no ports.
func NewService(clock func() time.Time) *Service { return (*Service)(wiring.New(clock)) }

func (s *Service) wired() *wiring.Service { return (*wiring.Service)(s) }

// CreateAs makes a share and returns it as its sharer would read it.
func (s *Service) CreateAs(ctx context.Context, caller Caller, request NewShare) (*Reading, error) {
	return s.wired().Shares().Create(ctx, caller, request, shares.CreateOptions{})
}

// CreateOnce is CreateAs for a request that may be repeated. A repeat reads the share that was made.
func (s *Service) CreateOnce(ctx context.Context, caller Caller, key IdempotencyKey, request NewShare) (*Reading, error) {
	return s.wired().Shares().Create(ctx, caller, request, shares.CreateOptions{Key: &key})
}

// Read opens a share. It writes nothing and counts no view.
func (s *Service) Read(ctx context.Context, id ShareID, visitor Visitor) (*Reading, error) {
	return s.wired().Shares().Read(ctx, id, visitor)
}

// ReadWithChannelAccess also tells whether the visitor can read the message without the share.
func (s *Service) ReadWithChannelAccess(ctx context.Context, id ShareID, visitor Visitor) (*Reading, error) {
	return s.wired().Shares().ReadWithChannelAccess(ctx, id, visitor)
}

// Preview opens a share for cards and embeds. It succeeds only for a link that is open to all.
func (s *Service) Preview(ctx context.Context, id ShareID) (*Reading, error) {
	return s.wired().Shares().Preview(ctx, id)
}

// Open passes a share's lock if it has one, counts a view, and issues a ticket that names the view.
func (s *Service) Open(ctx context.Context, id ShareID, visitor Visitor, password string, from Address) (Pass, error) {
	return s.wired().Shares().Open(ctx, id, shares.OpenRequest{Visitor: visitor, Password: password, From: from})
}

// ReportProgress raises the time heard in the view that a ticket names.
func (s *Service) ReportProgress(ctx context.Context, id ShareID, ticket Ticket, progress Progress) error {
	return s.wired().Shares().ReportProgress(ctx, id, ticket, progress)
}

// AudioURL signs a URL for one of the shared message's recordings.
func (s *Service) AudioURL(ctx context.Context, id ShareID, visitor Visitor, audioID MediaID, headOnly bool) (string, error) {
	return s.wired().Shares().AudioURL(ctx, id, visitor, audioID, headOnly)
}

// AudioDownloadURL is AudioURL for a browser that is to save the recording.
func (s *Service) AudioDownloadURL(ctx context.Context, id ShareID, visitor Visitor, audioID MediaID, headOnly bool) (string, error) {
	return s.wired().Shares().AudioDownloadURL(ctx, id, visitor, audioID, headOnly)
}

// AttachmentURL signs a URL for one of the shared message's files.
func (s *Service) AttachmentURL(ctx context.Context, id ShareID, visitor Visitor, fileID MediaID) (string, error) {
	return s.wired().Shares().AttachmentURL(ctx, id, visitor, fileID)
}

// UpdateAccessAs changes a link. An expired link can be revived; a revoked one cannot.
func (s *Service) UpdateAccessAs(ctx context.Context, caller Caller, id ShareID, change AccessChange) (ShareView, error) {
	return s.wired().Shares().UpdateAccess(ctx, caller, id, change)
}

// RevokeAs ends one share, all of a message's, or all of a user's links.
func (s *Service) RevokeAs(ctx context.Context, caller Caller, request RevokeRequest) error {
	return s.wired().Shares().Revoke(ctx, caller, request)
}

// ListAs gives the shares of a message that a reader of it, or the host, may know of.
func (s *Service) ListAs(ctx context.Context, caller Caller, id MessageID, filter ListFilter) (Listing, error) {
	return s.wired().Shares().List(ctx, caller, id, filter)
}

// ListOwnAs gives the shares that a user made, newest first, to that user or to the host.
func (s *Service) ListOwnAs(ctx context.Context, caller Caller, filter OwnFilter) (OwnListing, error) {
	return s.wired().Shares().ListOwn(ctx, caller, filter)
}

// ListViews gives a share's views, newest first, to its owners and the host.
func (s *Service) ListViews(ctx context.Context, caller Caller, id ShareID, filter ViewFilter) (ViewListing, error) {
	return s.wired().Shares().ListViews(ctx, caller, id, filter)
}

// Summaries gives the live shares of each of the user's own messages, in the order asked.
func (s *Service) Summaries(ctx context.Context, user UserID, query SummaryQuery) ([]Summary, error) {
	return s.wired().Shares().Summaries(ctx, Caller{User: user}, query)
}

// MessageHasPublicAccessShareLink reports whether a message has a live public link, locked or not.
// It is for the host's own code, and asks nobody's permission.
func (s *Service) MessageHasPublicAccessShareLink(ctx context.Context, id MessageID) (bool, error) {
	return s.wired().Shares().HasPublicLink(ctx, id)
}

// CreateUpload signs a URL to which the host can PUT one new object.
func (s *Service) CreateUpload(ctx context.Context, request NewUpload) (Upload, error) {
	return s.wired().Shares().CreateUpload(ctx, request)
}

// ImportShares adds the shares that are not stored yet and revokes those whose rows say so, unless an entry is bad.
func (s *Service) ImportShares(ctx context.Context, batch ShareBatch) error {
	_, err := s.wired().Transfer().Import(ctx, batch, (*ImportedShare).Check)
	return err
}

// PutMessage stores a message, or replaces it without touching its shares, and returns it as stored.
func (s *Service) PutMessage(ctx context.Context, incoming MessageRecord) (MessageRecord, error) {
	return s.wired().Directory().PutMessage(ctx, incoming)
}

// ReplaceMessage is PutMessage for a message that is stored. It refuses any other.
func (s *Service) ReplaceMessage(ctx context.Context, incoming MessageRecord) (MessageRecord, error) {
	return s.wired().Directory().ReplaceMessage(ctx, incoming)
}

// RequireHere gives ReplaceMessage's refusal of a message that is not stored.
func (s *Service) RequireHere(ctx context.Context, id MessageID) error {
	return s.wired().Directory().RequireStored(ctx, id)
}

// GetMessage returns a message as stored, whatever its status.
func (s *Service) GetMessage(ctx context.Context, id MessageID) (MessageRecord, error) {
	return s.wired().Directory().GetMessage(ctx, id)
}

// DeleteMessage erases a message for good, even one that has not arrived yet.
func (s *Service) DeleteMessage(ctx context.Context, id MessageID) error {
	return s.wired().Directory().DeleteMessage(ctx, id)
}

// ChangeMemberships applies a batch, or none of it if an entry is bad.
func (s *Service) ChangeMemberships(ctx context.Context, batch MembershipBatch) error {
	return s.wired().Directory().ChangeMemberships(ctx, batch)
}

// PutGroup stores or replaces a workspace group.
func (s *Service) PutGroup(ctx context.Context, id GroupID, incoming Group) error {
	return s.wired().Directory().PutGroup(ctx, id, incoming)
}

// PutUser suspends a user or makes them active. It returns once that holds on every instance.
func (s *Service) PutUser(ctx context.Context, id UserID, change UserChange) error {
	return s.wired().Directory().PutUser(ctx, id, change)
}

// PutPolicy replaces a workspace's policy. It returns once that holds on every instance.
func (s *Service) PutPolicy(ctx context.Context, workspace WorkspaceID, change PolicyChange) error {
	return s.wired().Directory().PutPolicy(ctx, workspace, change)
}

// DrainOutbox finishes what requests left, until ctx ends. It fails only if the outbox could not be read.
func (s *Service) DrainOutbox(ctx context.Context) (Drained, error) {
	return s.wired().Outbox().Drain(ctx)
}

// SweepRevoked starts on a revoke-all whose event has just come off the topic.
func (s *Service) SweepRevoked(ctx context.Context, event Event) error {
	return s.wired().Outbox().SweepRevoked(ctx, event)
}
