package store

import (
	"context"

	"sharelinks/shared/sharing"
)

type idempotencyItem struct {
	header
	Nonce       sharing.ShareID `dynamodbav:"nonce"`
	Fingerprint string          `dynamodbav:"fingerprint"`
	Password    *passwordHash   `dynamodbav:"password,omitempty"`
	lapsing
}

func idempotencyKey(user sharing.UserID, name sharing.IdempotencyKey) key {
	return key{partition(idempotencyKind, user), hashOf(string(user), string(name))}
}

// IdempotencyRecord implements sharing.IdempotencyStore.
func (t *Table) IdempotencyRecord(ctx context.Context, user sharing.UserID, name sharing.IdempotencyKey, now sharing.Time) (*sharing.IdempotencyRecord, error) {
	k := idempotencyKey(user, name)
	items, err := t.get(ctx, k)
	if err != nil || items[k] == nil {
		return nil, err
	}
	item, err := decode[idempotencyItem](items[k])
	if err != nil || item.KeepUntil <= now {
		return nil, err
	}
	return &sharing.IdempotencyRecord{
		Nonce: item.Nonce, Fingerprint: item.Fingerprint, Password: (*sharing.PasswordHash)(item.Password), KeepUntil: item.KeepUntil,
	}, nil
}

// AddIdempotencyRecord implements sharing.IdempotencyStore.
func (t *Table) AddIdempotencyRecord(
	ctx context.Context, user sharing.UserID, name sharing.IdempotencyKey, record sharing.IdempotencyRecord, now sharing.Time,
) error {
	item := idempotencyItem{
		headerOf(idempotencyKey(user, name)), record.Nonce, record.Fingerprint, (*passwordHash)(record.Password), lapsingAt(record.KeepUntil),
	}
	return t.put(ctx, item, newWrite().when("attribute_not_exists(#pk) OR #keep_until <= ? OR #nonce = ?", now, record.Nonce))
}
