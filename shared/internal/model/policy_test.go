package model

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheStricterLimitOnForwardsWinsInEitherOrder(t *testing.T) {
	loosestFirst := []Forwards{"", ForwardsAllowed, ForwardsSameWorkspace, ForwardsOff}
	for i, looser := range loosestFirst {
		for _, stricter := range loosestFirst[i:] {
			assert.Equal(t, stricter, Stricter(Policy{Forwards: looser}, Policy{Forwards: stricter}).Forwards)
			assert.Equal(t, stricter, Stricter(Policy{Forwards: stricter}, Policy{Forwards: looser}).Forwards)
		}
	}
}
