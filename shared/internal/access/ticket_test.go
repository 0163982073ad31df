package access

import (
	"encoding/base64"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

func TestABasisAddsNoLengthToATicketAndCannotBeChangedOrTakenOut(t *testing.T) {
	share, now := &model.Share{ID: base.NewLinkID(), Lock: model.Lock{TicketKey: model.NewTicketKey()}}, base.TimeOf(time.Now())
	plain := TicketClaims{Purpose: model.ToRead, Expires: now.Add(TicketLifetime), Holder: strings.Repeat("u", 128)}
	based := plain
	based.Basis = TicketBasis{DigestOf(model.Place{Type: model.ChannelPlace, ID: "team"}), now}
	require.Equal(t, &plain, VerifyTicket(plain.Sign(share), share, model.ToRead, now))
	require.Equal(t, &based, VerifyTicket(based.Sign(share), share, model.ToRead, now))
	assert.Len(t, based.Sign(share), len(plain.Sign(share)))
	assert.Equal(t, plain.ViewKey(), based.ViewKey())
	assert.NotEqual(t, based.Basis.Place, DigestOf(model.Place{Type: model.WorkspacePlace, ID: "team"}))

	raw, err := base64.RawURLEncoding.DecodeString(string(based.Sign(share)))
	require.NoError(t, err)
	verify := func(spoilt []byte) *TicketClaims {
		return VerifyTicket(model.Ticket(base64.RawURLEncoding.EncodeToString(spoilt)), share, model.ToRead, now)
	}
	for i := range raw {
		spoilt := slices.Clone(raw)
		spoilt[i] ^= 1
		assert.Nil(t, verify(spoilt), "byte %d", i)
	}
	clear(raw[:placeDigestBytes+8])
	assert.Nil(t, verify(raw), "with no basis")
}
