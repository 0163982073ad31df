package base

import (
	"cmp"
	"time"
)

// Time is an instant in milliseconds since the epoch. Zero means unset.
type Time int64

const timeLayout = "2006-01-02T15:04:05.000Z"

// TimeOf converts a standard time.
func TimeOf(t time.Time) Time { return Time(t.UnixMilli()) }

// Std converts to a standard time in UTC.
func (t Time) Std() time.Time { return time.UnixMilli(int64(t)).UTC() }

// Add returns the time d later.
func (t Time) Add(d time.Duration) Time { return t + Time(d.Milliseconds()) }

// Sub returns how long after earlier t is.
func (t Time) Sub(earlier Time) time.Duration { return t.Std().Sub(earlier.Std()) }

// MinNonZero is min for values of which zero means unset.
func MinNonZero[N ~int64](a, b N) N { return min(cmp.Or(a, b), cmp.Or(b, a)) }

func (t Time) String() string { return t.Std().Format(timeLayout) }

// MarshalText writes the one form in which times go out.
func (t Time) MarshalText() ([]byte, error) { return t.Std().AppendFormat(nil, timeLayout), nil }

// UnmarshalText reads what MarshalText wrote.
func (t *Time) UnmarshalText(text []byte) error {
	parsed, err := time.Parse(time.RFC3339, string(text))
	*t = TimeOf(parsed)
	return err
}
