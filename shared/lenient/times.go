package lenient

import (
	"math"
	"strconv"
	"strings"
	"time"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

const example = `"2031-04-01T09:00:00Z" or "2031-04-01T09:00:00+02:00"`

const (
	errNoTime     complaint = "must be a time such as " + example + ", or epoch milliseconds"
	errNoZone     complaint = "is missing its time zone; write it like " + example
	errSeconds    complaint = "is too small for epoch milliseconds; if it is in seconds multiply it by 1000, or write it like " + example
	errOutOfRange complaint = "must be a time after 1970-01-01T00:00:00Z and before the year 10000"
)

const (
	// leastMillis is in 1973 as milliseconds, and in the year 5138 as seconds.
	leastMillis           = 1e11
	lastTime    base.Time = 253402300799999
)

// ParseTime reads RFC 3339 with any offset, also with a space for the T, and epoch milliseconds.
// Its error is the rest of a sentence that starts with the field's name.
func ParseTime(text string) (base.Time, error) {
	at, err := parseInstant(strings.TrimSpace(text))
	if err == nil && at <= 0 { // zero stands for unset
		return 0, errOutOfRange
	}
	return at, err
}

// parsePeriod also reads a bare date, as that whole day in UTC.
func parsePeriod(text string) (model.Period, error) {
	text = strings.TrimSpace(text)
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return model.Period{Set: true, First: base.TimeOf(day), Last: base.TimeOf(day.AddDate(0, 0, 1)) - 1}, nil
	}
	at, err := parseInstant(text)
	return model.Period{Set: true, First: at, Last: at}, err
}

func parseInstant(text string) (base.Time, error) {
	if strings.Trim(text, "0123456789+-.eE") == "" {
		if millis, err := strconv.ParseFloat(text, 64); err == nil {
			return fromMillis(millis)
		}
	}
	// time.Parse accepts fractions of a second even if the layout has none.
	text = strings.Replace(strings.ToUpper(text), " UTC", "Z", 1)
	for _, local := range []string{"2006-01-02T15:04:05", "2006-01-02 15:04:05", "2006-01-02T15:04", "2006-01-02 15:04"} {
		for _, zone := range []string{"Z07:00", "Z0700", "Z07", " Z07:00", " Z0700"} {
			if parsed, err := time.Parse(local+zone, text); err == nil {
				return inRange(base.TimeOf(parsed))
			}
		}
		if _, err := time.Parse(local, text); err == nil {
			return 0, errNoZone
		}
	}
	if _, err := time.Parse(time.DateOnly, text); err == nil {
		return 0, errNoZone
	}
	return 0, errNoTime
}

func fromMillis(millis float64) (base.Time, error) {
	if millis < leastMillis {
		return 0, errSeconds
	}
	return inRange(base.Time(math.Min(millis, float64(lastTime+1))))
}

func inRange(at base.Time) (base.Time, error) {
	if at > lastTime {
		return 0, errOutOfRange
	}
	return at, nil
}
