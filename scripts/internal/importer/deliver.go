package importer

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
)

// entryFault is how the service names the entry that spoilt a batch: "shares[3].message_id …".
var entryFault = regexp.MustCompile(`(?s)^[a-z]+\[(\d+)\]\.? ?(.*)`)

// deliver settles every entry of a batch, in order. The service takes all of a batch or none, so a
// refused one is sent again without the entry to blame, or in halves if none is named.
func (s *service) deliver(ctx context.Context, to route, batch []entry, books *ledger) error {
	for len(batch) > 0 {
		call := to.request(batch)
		got, err := s.send(ctx, call)
		refused, isRefusal := errors.AsType[refusal](err)
		switch {
		case isRefusal:
		case err != nil:
			return err
		case call.hasResults && got.status == call.success && len(got.Results) != len(batch):
			return notOurService(got, call)
		default:
			got.Results = append(got.Results, make([]result, len(batch))...) // a route may give none
			for i, sent := range batch {
				books.settle(sent, got.Results[i])
			}
			books.ignore(knownTo(batch[0].shape, got.Ignored)) // only the service is sure to know which URLs it can place
			return nil
		}
		culprit, cause := blame(string(refused), len(batch))
		if culprit < 0 {
			half := len(batch) / 2
			if err := s.deliver(ctx, to, batch[:half], books); err != nil {
				return err
			}
			batch = batch[half:]
			continue
		}
		books.refuse(batch[culprit], cause)
		batch = slices.Delete(batch, culprit, culprit+1)
	}
	return nil
}

// blame returns -1 if it cannot tell which of the entries was refused.
func blame(message string, entries int) (index int, cause string) {
	if parts := entryFault.FindStringSubmatch(message); parts != nil {
		if index, err := strconv.Atoi(parts[1]); err == nil && index < entries {
			return index, cmp.Or(parts[2], message)
		}
	}
	if entries == 1 {
		return 0, message
	}
	return -1, ""
}
