package model

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnOlderHashMatchesItsPasswordAsSetAndWithoutALineEnd(t *testing.T) {
	for set, typed := range map[string]map[string]bool{
		"open sesame":     {"open sesame": true, " open sesame ": true, "opensesame": false},
		" open sesame ":   {" open sesame ": true},
		"open sesame\n":   {"open sesame\n": true, "open sesame": true, "open sesame ": true, "open sesam": false},
		"open sesame\r\n": {"open sesame": true},
		"        ":        {"        ": true, " ": false},
	} {
		older := PasswordHash{Rounds: 1, Salt: []byte("salt")}
		var err error
		older.Sum, err = older.of(set)
		require.NoError(t, err)
		for guess, want := range typed {
			right, err := PasswordMatches(older, guess)
			require.NoError(t, err)
			assert.Equal(t, want, right, "%q for %q", guess, set)
		}
	}
}

func TestWhiteSpaceAtTheEndsIsNoPartOfAPasswordsLength(t *testing.T) {
	for password, valid := range map[string]bool{"12345678\n": true, strings.Repeat("x", 128) + "\n": true, "1234567 ": false, "        ": false} {
		assert.Equal(t, valid, CheckLockChange(LockChange{Password: Patch[string]{true, &password}}) == nil, "%q", password)
	}
}
