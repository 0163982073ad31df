package base

import (
	"fmt"
	"strings"
)

// Folded gives an enum value in its normal form, however it was typed.
func Folded[Enum ~string](value Enum) Enum {
	return Enum(strings.ToLower(strings.TrimSpace(string(value))))
}

// CheckRange refuses a number that is not from 1 to most.
func CheckRange(field string, value, most int) error {
	if value < 1 || value > most {
		return Invalid(field, "must be a whole number from 1 to %d", most)
	}
	return nil
}

// CheckBatch refuses a list that is missing, is too long or has a bad entry.
func CheckBatch[Entry any](field string, entries []Entry, most int, check func(*Entry) error) error {
	if entries == nil || len(entries) > most {
		return Invalid(field, "must be a list of at most %d entries", most)
	}
	for i := range entries {
		if err := check(&entries[i]); err != nil {
			return InEntry(field, i, err)
		}
	}
	return nil
}

// InEntry names the list entry whose field a refusal is about.
func InEntry(list string, index int, err error) error {
	if err == nil {
		return nil
	}
	return Refuse(CodeValidationFailed, fmt.Sprintf("%s[%d].%s", list, index, err))
}
