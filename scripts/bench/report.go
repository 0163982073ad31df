package main

import (
	"fmt"
	"io"
	"strings"
)

// target is a bound on a figure. The zero value is none.
type target struct {
	words string
	met   func(figure float64) bool
}

var noTarget target

func atMost(bound float64) target {
	return target{fmt.Sprintf("at most %g", bound), func(figure float64) bool { return figure <= bound }}
}

func under(bound float64) target {
	return target{fmt.Sprintf("under %g", bound), func(figure float64) bool { return figure < bound }}
}

func atLeast(bound float64) target {
	return target{fmt.Sprintf("at least %g", bound), func(figure float64) bool { return figure >= bound }}
}

// report prints each row as it comes, and keeps the score.
type report struct {
	out         io.Writer
	met, missed int
}

func (r *report) heading(text string) { fmt.Fprintf(r.out, "\n%s\n", text) }

// ratio shows samples beside those that they are compared with.
func (r *report) ratio(name string, s, against samples, t target) {
	r.row(name, fmt.Sprintf("%-26s / %s", s, against), fmt.Sprintf("%.2f x", s.over(against)), r.judge(s.over(against), t))
}

// figure shows a number that is counted, not sampled.
func (r *report) figure(name, detail string, figure float64, unit string, t target) {
	r.row(name, detail, fmt.Sprintf("%.4g %s", figure, unit), r.judge(figure, t))
}

func (r *report) judge(figure float64, t target) string {
	switch {
	case t.met == nil:
		return ""
	case t.met(figure):
		r.met++
		return "met: " + t.words
	}
	r.missed++
	return "MISSED: " + t.words
}

func (r *report) row(name, detail, figure, verdict string) {
	fmt.Fprintln(r.out, strings.TrimRight(fmt.Sprintf("  %-44s %-54s %-9s %s", name, detail, figure, verdict), " "))
}

func megabytes(bytes int64) float64 { return float64(bytes) / 1e6 }
