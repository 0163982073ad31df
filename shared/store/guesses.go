package store

import (
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

type guessesItem struct {
	header
	Recent   []guess `dynamodbav:"recent"`
	Revision int64   `dynamodbav:"revision"`
	lapsing
}

type guess struct {
	Nonce string    `dynamodbav:"nonce"`
	At    base.Time `dynamodbav:"at"`
}

// guessesKey hashes the address, so that the table holds none in the clear.
func guessesKey(id base.ShareID, from model.Address) key {
	return key{partition(guessesKind, id), hashOf(string(id), string(from))}
}

// WrongGuesses implements model.Store.
func (t *Table) WrongGuesses(ctx context.Context, id base.ShareID, from model.Address) (model.Guesses, error) {
	k := guessesKey(id, from)
	items, err := t.get(ctx, k)
	if err != nil || items[k] == nil {
		return model.Guesses{}, err
	}
	item, err := decode[guessesItem](items[k])
	recent := converted(item.Recent, func(g guess) model.Guess { return model.Guess(g) })
	return model.Guesses{Recent: recent, Revision: item.Revision}, err
}

// SaveWrongGuesses implements model.Store.
func (t *Table) SaveWrongGuesses(ctx context.Context, id base.ShareID, from model.Address, next model.Guesses, keepUntil base.Time) error {
	recent := converted(next.Recent, func(g model.Guess) guess { return guess(g) })
	item := guessesItem{headerOf(guessesKey(id, from)), recent, next.Revision, lapsingAt(keepUntil)}
	return t.put(ctx, item, newWrite().whenBefore("#revision", next.Revision))
}
