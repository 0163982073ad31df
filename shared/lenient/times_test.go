package lenient_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/lenient"
)

var readableTimes = map[string][]string{
	"2031-04-01T07:00:00.000Z": {
		"2031-04-01T07:00:00Z", "2031-04-01t07:00:00z", " 2031-04-01T07:00:00.000Z\n", "2031-04-01T07:00Z", "2031-04-01 07:00:00 UTC",
		"2031-04-01 09:00:00+02:00", "2031-04-01T12:45:00+05:45", "2031-03-31T23:00:00-08:00", "2031-04-01T07:00:00-00:00",
		"2031-04-01 09:00:00+02", "2031-04-01T09:00:00+0200", "2031-04-01 09:00:00 +0200", "1932793200000", "1.9327932e12",
	},
	"2031-04-01T07:00:00.123Z": {"2031-04-01T07:00:00.123Z", "2031-04-01T09:00:00.1239999+02:00", "1932793200123", "1932793200123.9"},
	"2032-02-29T00:00:00.000Z": {"2032-02-29T00:00:00Z"},
	"9999-12-31T23:59:59.999Z": {"9999-12-31T23:59:59.9999999Z"},
}

var refusedTimes = map[string][]string{
	"missing its time zone": {"2031-04-01T09:00:00", "2031-04-01 09:00:00.123", "2031-04-01T09:00", "2031-04-01"},
	"seconds":               {"1932793200", "1932793200.5", "0", "-1"},
	"before the year 10000": {"1932793200000000", "1e300", "9999-12-31T23:59:59-01:00", "1970-01-01T00:00:00Z", "0001-01-01T00:00:00Z"},
	"must be a time such as": {
		"", "tomorrow", "NaN", "Inf", "0x1p41", "01/04/2031", "2031-02-29T00:00:00Z", "2031-04-01T25:00:00Z", "2031-04-01 09:00:00 CST",
		"2031-04-01T09:00:00 02:00", "2031-04-01T09:00:00Z+02:00",
	},
}

func TestParseTimeReadsEverySpellingOfAnInstant(t *testing.T) {
	for want, spellings := range readableTimes {
		for _, text := range spellings {
			at, err := lenient.ParseTime(text)
			assert.NoError(t, err, text)
			assert.Equal(t, want, at.String(), text)
		}
	}
}

func TestParseTimeSaysWhyItRefuses(t *testing.T) {
	for cause, texts := range refusedTimes {
		for _, text := range texts {
			_, err := lenient.ParseTime(text)
			assert.ErrorContains(t, err, cause, text)
		}
	}
}

func FuzzParseTime(f *testing.F) {
	for _, table := range []map[string][]string{readableTimes, refusedTimes} {
		for _, texts := range table {
			for _, text := range texts {
				f.Add(text)
			}
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		at, err := lenient.ParseTime(text)
		if standard, notStandard := time.Parse(time.RFC3339, text); notStandard == nil && standard.UnixMilli() > 0 && standard.UTC().Year() < 10000 {
			require.NoError(t, err)
			require.Equal(t, base.TimeOf(standard), at, "what the standard library reads")
		}
		if err != nil {
			return
		}
		require.Positive(t, at, "zero would stand for no expiry")
		again, err := lenient.ParseTime(at.String())
		require.NoError(t, err)
		require.Equal(t, at, again)
		if again, err := lenient.ParseTime(strconv.FormatInt(int64(at), 10)); err == nil {
			require.Equal(t, at, again)
		}
	})
}
