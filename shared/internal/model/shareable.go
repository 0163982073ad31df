package model

import "sharelinks/shared/internal/base"

// ShareableBy says whose shares of a message are allowed. It is empty if the host did not say, which means ByReaders.
type ShareableBy string

// The choices, from the loosest.
const (
	ByReaders ShareableBy = "readers"
	ByAuthor  ShareableBy = "author"
	ByNobody  ShareableBy = "nobody"
)

// CheckShareableBy validates the choice and puts it in its normal form.
func CheckShareableBy(by *ShareableBy) error {
	switch *by = base.Folded(*by); *by {
	case "", ByReaders, ByAuthor, ByNobody:
		return nil
	}
	return base.Invalid("shareable_by", "must be %q, %q or %q", ByReaders, ByAuthor, ByNobody)
}

// FewerSharers returns the stricter choice.
func FewerSharers(a, b ShareableBy) ShareableBy {
	return stricterOf(a, b, ByReaders, ByAuthor, ByNobody)
}
