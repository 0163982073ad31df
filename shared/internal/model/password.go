package model

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"sharelinks/shared/internal/base"
)

// PasswordHash is a salted PBKDF2-HMAC-SHA256 hash.
type PasswordHash struct {
	Rounds int
	Salt   []byte
	Sum    []byte
	// Trimmed says that white space was cut from the password's ends. Older hashes may include some.
	Trimmed bool
}

// HashPassword hashes a password with a new salt.
func HashPassword(password string, rounds int) (PasswordHash, error) {
	hash := PasswordHash{Rounds: rounds, Salt: []byte(rand.Text()), Trimmed: true}
	var err error
	hash.Sum, err = hash.of(strings.TrimSpace(password))
	return hash, err
}

// PasswordMatches compares in constant time.
func PasswordMatches(h PasswordHash, typed string) (bool, error) {
	bare := strings.TrimSpace(typed)
	spellings := []string{bare}
	if !h.Trimmed { // a form cannot send the line end that a script left on a password
		spellings = base.Distinct([]string{typed, bare, bare + "\n", bare + "\r\n"})
	}
	for _, spelling := range spellings {
		if sum, err := h.of(spelling); err != nil || subtle.ConstantTimeCompare(sum, h.Sum) == 1 {
			return err == nil, err
		}
	}
	return false, nil
}

func (h PasswordHash) of(password string) ([]byte, error) {
	// Keyboards differ in how they encode an accented letter. HMAC pads its key with zero bytes, so
	// without an end mark a password would match itself followed by some.
	sum, err := pbkdf2.Key(sha256.New, norm.NFC.String(password)+"\x01", h.Salt, h.Rounds, sha256.Size)
	if err != nil {
		return nil, fmt.Errorf("hashing a password: %w", err)
	}
	return sum, nil
}
