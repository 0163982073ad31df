package model

import (
	"encoding/base64"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/internal/base"
)

func TestABasisAddsNoLengthToATicketAndCannotBeChangedOrTakenOut(t *testing.T) {
	share, now := &Share{ID: base.NewLinkID(), Lock: Lock{TicketKey: NewTicketKey()}}, base.TimeOf(time.Now())
	plain := TicketClaims{Purpose: ToRead, Expires: now.Add(TicketLifetime), Holder: strings.Repeat("u", 128)}
	based := plain
	based.Basis = TicketBasis{DigestOf(Place{ChannelPlace, "team"}), now}
	require.Equal(t, &plain, VerifyTicket(plain.Sign(share), share, ToRead, now))
	require.Equal(t, &based, VerifyTicket(based.Sign(share), share, ToRead, now))
	assert.Len(t, based.Sign(share), len(plain.Sign(share)))
	assert.Equal(t, plain.ViewKey(), based.ViewKey())
	assert.NotEqual(t, based.Basis.Place, DigestOf(Place{WorkspacePlace, "team"}))

	raw, err := base64.RawURLEncoding.DecodeString(string(based.Sign(share)))
	require.NoError(t, err)
	verify := func(spoilt []byte) *TicketClaims {
		return VerifyTicket(Ticket(base64.RawURLEncoding.EncodeToString(spoilt)), share, ToRead, now)
	}
	for i := range raw {
		spoilt := slices.Clone(raw)
		spoilt[i] ^= 1
		assert.Nil(t, verify(spoilt), "byte %d", i)
	}
	clear(raw[:placeDigestBytes+8])
	assert.Nil(t, verify(raw), "with no basis")
}
