package shares

import (
	"cmp"
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/directory"
	"sharelinks/shared/internal/model"
)

// NewShare asks for a link or a forward.
type NewShare struct {
	model.Terms
	model.LockChange
}

func (n *NewShare) check(now base.Time) error {
	if err := cmp.Or(model.CheckTerms(&n.Terms), model.CheckEnd(n.EndsAt, now), model.CheckLockChange(n.LockChange)); err != nil {
		return err
	}
	if n.Type == model.Forward && (n.Password.Value != nil || n.MaxViews.Value != nil) {
		return base.Invalid("password and max_views", "are for links; leave them out of a forward")
	}
	return nil
}

// CreateOptions say how a create is handled. They are no part of the share.
type CreateOptions struct {
	// Key, if set, makes the request safe to repeat.
	Key *model.IdempotencyKey
	// WithoutMessage says that the caller has no use for the reading's Message, which may then be left unread.
	WithoutMessage bool
}

// Create makes a share and returns it as its sharer would read it.
func (s *Service) Create(ctx context.Context, caller model.Caller, request NewShare, options CreateOptions) (*Reading, error) {
	if options.Key != nil {
		return s.createWithKey(ctx, caller, request, options)
	}
	now := s.Clock.Now()
	if err := request.check(now); err != nil {
		return nil, err
	}
	return base.Retry(ctx, func() (*Reading, error) { return s.create(ctx, caller, s.newDraft(request, options, now)) })
}

// draft is a checked request, with the values that we choose for it.
type draft struct {
	NewShare
	CreateOptions
	now   base.Time
	nonce base.ShareID
	hash  func() (model.PasswordHash, error)
	// claimKey, if set, records the request's idempotency key just before the share is written.
	claimKey func(model.Lock) error
}

func (s *Service) newDraft(request NewShare, options CreateOptions, now base.Time) draft {
	return draft{NewShare: request, CreateOptions: options, now: now, nonce: base.NewLinkID(), hash: s.hasher(request.LockChange)}
}

func (d draft) shareID() base.ShareID {
	if d.Type == model.Forward {
		return base.ForwardID(d.SharedMessageID, d.CarrierID)
	}
	return d.nonce
}

func (s *Service) create(ctx context.Context, caller model.Caller, d draft) (*Reading, error) {
	attempt, err := s.authorizeCreate(ctx, caller, d)
	if err != nil {
		return nil, err
	}
	// Whatever else can fail comes before the write, so that a share that exists gets its reply.
	message, carrier, records := attempt.Message(), attempt.Carrier(), attempt.Records
	var shown model.MessageRecord
	if !d.WithoutMessage {
		body, err := s.Store.Content(ctx, message)
		if err != nil {
			return nil, err
		}
		shown = model.RecordOf(message, body)
	}
	d.Audience = model.ErasedIn(records).Audience(d.Audience)
	share := model.ShareOf(d.shareID(), d.Terms, message, carrier, caller.User, records.Users[caller.User], d.now)
	if share.Type == model.Link {
		share.EndsAt = access.NewLinkTerms(*attempt.Policy, d.Terms, d.LockChange, d.now).EndsAt
	}
	share.Pending = []model.PendingEvent{model.PendingEventOf(share, model.ShareCreated, d.now, caller.User)}
	if share.Lock, _, err = model.ChangedLock(share.Lock, d.LockChange, d.hash); err != nil {
		return nil, err
	}
	if d.claimKey != nil {
		share.Nonce = d.nonce
		if err := d.claimKey(share.Lock); err != nil {
			return nil, err
		}
	}
	if err := s.addShare(ctx, message, carrier, share); err != nil {
		return nil, err
	}
	s.Outbox.Deliver(ctx, share)

	return &Reading{
		Share:        access.LoadedShare{Share: share, Records: records}.VisibleTo(model.Caller{User: caller.User}),
		Message:      shown,
		MediaTicket:  mediaTicket(share, access.Admission{As: attempt.Memberships}, d.now),
		OmitsForward: message.CarriesForward,
	}, nil
}

func (s *Service) authorizeCreate(ctx context.Context, caller model.Caller, d draft) (access.Attempt, error) {
	keys := model.Keys{
		Messages: model.MessageIDs(d.SharedMessageID, d.CarrierID), Users: append(model.UsersIn(d.Audience), caller.User),
		Policies: s.Loader.LikelyPolicySets(),
	}
	if d.Type == model.Forward {
		keys.Shares = []base.ShareID{d.shareID()}
	}
	records, err := s.Loader.Read(ctx, keys)
	if err != nil {
		return access.Attempt{}, err
	}
	attempt := access.NewAttempt(caller, d.SharedMessageID, records)
	attempt.CarrierID = d.CarrierID
	decide := func(a access.Attempt) (access.Decision, error) {
		return a.Create(d.shareID(), d.Terms, d.LockChange, d.now)
	}
	fetch := directory.FetchRequest{Caller: caller, Shared: d.SharedMessageID, Carrier: d.CarrierID}
	fetch.BeforeFirstCopy = func(answers map[base.MessageID]*model.Message) error { // a share that is blocked stores nothing
		trial := attempt
		trial.Records.Messages, trial.HostAsked = answers, true
		_, err := s.authorize(ctx, trial, directory.FetchRequest{}, decide)
		return err
	}
	return s.authorize(ctx, attempt, fetch, decide)
}

// addShare marks the message as shared, and a forward's carrier as one, before the share exists. The share has the
// epoch that was read, so a revoke-all since then has ended it.
func (s *Service) addShare(ctx context.Context, message, carrier *model.Message, share *model.Share) error {
	var beside errgroup.Group
	marksCarrier := carrier != nil && !carrier.CarriesForward && s.Features.Carriers != nil
	if marksCarrier {
		beside.Go(func() error { return s.Features.Carriers.MarkCarrier(ctx, carrier.ID) })
	}
	entered := ctx
	if s.Features.Roster != nil && (marksCarrier || !message.SharedInEpoch) {
		beside.Go(func() (err error) {
			entered, err = s.Features.Roster.EnterInRoster(ctx, share)
			return err
		})
	}
	var err error
	if !message.SharedInEpoch { // so that lists look at its roster, and the next revoke-all ends its epoch
		_, err = s.Store.MarkShared(ctx, message.ID)
	}
	if errors.Is(err, base.ErrConflict) {
		err = base.Unavailable(errors.New("the item of a message that was being shared is missing"))
	}
	if err := cmp.Or(beside.Wait(), err); err != nil {
		return err
	}
	if err = s.Store.AddShare(entered, share); errors.Is(err, base.ErrConflict) {
		return access.ErrAlreadyForwarded
	}
	return err
}
