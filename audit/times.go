package audit

import (
	"strconv"
	"strings"
	"time"
)

const (
	day = 24 * time.Hour
	// Outside these years a time could pass for none, or could not be written as JSON.
	firstYear, lastYear = 1900, 9999
)

// Span is a stretch of time with both ends included. An instant is one whose ends are equal.
type Span struct{ From, To time.Time }

// A time without a zone is in UTC, as every time that the trail shows is.
var instantLayouts = []string{time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05", "2006-01-02T15:04"}

const timeProblem = "must be a time such as 2030-03-01T09:00:00Z, a date such as 2030-03-01, or how long ago, such as 90m, 24h or 7d"

// parseSpan reads an instant, how long ago one was, or a date, which is the whole of that day.
func parseSpan(text string, now time.Time) (Span, bool) {
	if date, err := time.Parse(time.DateOnly, text); err == nil {
		return Span{date, date.Add(day - time.Millisecond)}, true
	}
	if ago, ok := parseAge(strings.ToLower(text)); ok {
		then := now.Add(-ago).UTC().Truncate(time.Millisecond)
		return Span{then, then}, true
	}
	text = strings.Replace(strings.TrimSuffix(strings.ToUpper(text), " UTC"), " ", "T", 1)
	for _, layout := range instantLayouts {
		if instant, err := time.Parse(layout, text); err == nil {
			instant = instant.UTC().Truncate(time.Millisecond)
			return Span{instant, instant}, true
		}
	}
	return Span{}, false
}

func parseAge(text string) (time.Duration, bool) {
	if text == "now" {
		return 0, true
	}
	if days, inDays := strings.CutSuffix(text, "d"); inDays {
		count, err := strconv.ParseUint(days, 10, 16)
		return time.Duration(count) * day, err == nil
	}
	age, err := time.ParseDuration(text)
	return age, err == nil && age >= 0
}
