// Package relay is the function that finishes what requests leave in the outbox. The topic wakes it
// for each revoke-all, and a schedule runs it every minute.
package relay

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/go-json-experiment/json"

	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/outbox"
	"sharelinks/shared/internal/wiring"
	"sharelinks/shared/sharing"
)

// runTime ends a run before the next one is due.
const runTime = 50 * time.Second

// Handler takes the topic's events. The schedule's event has no records.
type Handler = func(context.Context, events.SNSEvent) error

// Relay is the function's state.
type Relay struct {
	Service *sharing.Service
	Table   string // tells this stack's metric from another's
	Log     *slog.Logger
	Now     func() time.Time
}

// Handle is the Handler.
func (r Relay) Handle(ctx context.Context, trigger events.SNSEvent) error {
	ctx, cancel := context.WithTimeout(ctx, runTime)
	defer cancel()
	if len(trigger.Records) == 0 {
		return r.drain(ctx)
	}
	var failures error
	for _, record := range trigger.Records {
		var event model.Event
		if json.Unmarshal([]byte(record.SNS.Message), &event) != nil {
			r.Log.WarnContext(ctx, "ignored a notification that is no event", "sns_message_id", record.SNS.MessageID)
			continue
		}
		if err := r.outbox().SweepRevoked(ctx, event); err != nil {
			r.Log.ErrorContext(ctx, "sweep", "event_id", event.ID, "error", err)
			failures = errors.Join(failures, err)
		} else {
			r.Log.InfoContext(ctx, "sweep", "event_id", event.ID)
		}
	}
	return failures
}

func (r Relay) outbox() *outbox.Service { return (*wiring.Service)(r.Service).Outbox() }

func (r Relay) drain(ctx context.Context) error {
	drained, err := r.outbox().Drain(ctx)
	line := r.ageMetric(drained.OldestPending)
	switch {
	case err != nil && drained.OldestPending == 0: // the age is unknown, which is not the same as none
		r.Log.ErrorContext(ctx, "drain", "error", err)
	case err != nil:
		r.Log.ErrorContext(ctx, "drain", append(line, "error", err)...)
	case drained.Setback != nil:
		r.Log.WarnContext(ctx, "drain", append(line, "error", drained.Setback)...)
	default:
		r.Log.InfoContext(ctx, "drain", line...)
	}
	return err
}
