package store

import (
	"context"

	"sharelinks/shared/sharing"
)

type guessesItem struct {
	header
	Recent   []guess `dynamodbav:"recent"`
	Revision int64   `dynamodbav:"revision"`
	lapsing
}

type guess struct {
	Nonce string       `dynamodbav:"nonce"`
	At    sharing.Time `dynamodbav:"at"`
}

// guessesKey hashes the address, so that the table holds none in the clear.
func guessesKey(id sharing.ShareID, from sharing.Address) key {
	return key{partition(guessesKind, id), hashOf(string(id), string(from))}
}

// WrongGuesses implements sharing.Store.
func (t *Table) WrongGuesses(ctx context.Context, id sharing.ShareID, from sharing.Address) (sharing.Guesses, error) {
	k := guessesKey(id, from)
	items, err := t.get(ctx, k)
	if err != nil || items[k] == nil {
		return sharing.Guesses{}, err
	}
	item, err := decode[guessesItem](items[k])
	recent := converted(item.Recent, func(g guess) sharing.Guess { return sharing.Guess(g) })
	return sharing.Guesses{Recent: recent, Revision: item.Revision}, err
}

// SaveWrongGuesses implements sharing.Store.
func (t *Table) SaveWrongGuesses(ctx context.Context, id sharing.ShareID, from sharing.Address, next sharing.Guesses, keepUntil sharing.Time) error {
	recent := converted(next.Recent, func(g sharing.Guess) guess { return guess(g) })
	item := guessesItem{headerOf(guessesKey(id, from)), recent, next.Revision, lapsingAt(keepUntil)}
	return t.put(ctx, item, newWrite().whenBefore("#revision", next.Revision))
}
