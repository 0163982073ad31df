// Package lcs finds a long common subsequence of two sequences, in time close to linear. It is the
// longest one if they differ by few edits. It neither gives up on a large edit nor stops by the
// clock, so its result does not depend on the machine.
package lcs

import (
	"cmp"
	"slices"
	"sort"
)

const (
	// maxEdits bounds one exact search, whose time and memory grow with its square.
	maxEdits = 1000
	// maxSplits is how deep the recursion goes when a stretch has more than maxEdits and is split at anchors.
	maxSplits = 3
	// anchorEvery sets when the search for anchors stops: once there is more than one for this many elements.
	anchorEvery = 16
)

// anchorLengths are the lengths of the runs that are matched to find anchors. Long runs seldom agree by chance,
// but only short ones survive heavy editing.
var anchorLengths = []int{12, 4, 1}

// Pair is the index in each sequence of an element that they share.
type Pair struct{ A, B int }

// Of returns the pairs in order. The elements are numbers from zero to less than kinds.
func Of(a, b []int, kinds int) []Pair {
	keptA, placesA := shared(a, b, kinds)
	keptB, placesB := shared(b, a, kinds)
	pairs := match(nil, keptA, keptB, Pair{}, maxSplits)
	for i, pair := range pairs {
		pairs[i] = Pair{placesA[pair.A], placesB[pair.B]}
	}
	return pairs
}

// shared drops the elements that the other sequence lacks, which would only count as edits.
func shared(sequence, other []int, kinds int) (kept, places []int) {
	inOther := make([]bool, kinds)
	for _, element := range other {
		inOther[element] = true
	}
	for place, element := range sequence {
		if inOther[element] {
			kept, places = append(kept, element), append(places, place)
		}
	}
	return kept, places
}

// match appends the pairs of two stretches, which start at origin.
func match(pairs []Pair, a, b []int, origin Pair, splits int) []Pair {
	if len(a) == 0 || len(b) == 0 {
		return pairs
	}
	if exact, found := myers(a, b); found || splits == 0 {
		for _, pair := range exact {
			pairs = append(pairs, origin.plus(pair))
		}
		return pairs
	}
	var from Pair
	for _, anchor := range anchors(a, b) {
		pairs = append(match(pairs, a[from.A:anchor.A], b[from.B:anchor.B], origin.plus(from), splits-1), origin.plus(anchor))
		from = anchor.plus(Pair{1, 1})
	}
	return match(pairs, a[from.A:], b[from.B:], origin.plus(from), splits-1)
}

func (p Pair) plus(q Pair) Pair { return Pair{p.A + q.A, p.B + q.B} }
func (p Pair) shift() int       { return p.B - p.A }

// myers is the greedy algorithm of "An O(ND) Difference Algorithm and Its Variations" (1986).
func myers(a, b []int) (pairs []Pair, found bool) {
	// reach[edits][k] is how far into a one gets with that many edits, k of which skip an element of a.
	var reach [][]int
	// last gives the k before the last edit, and the place in a just after that edit.
	last := func(edits, k int) (before, x int) {
		switch {
		case edits == 0:
			return 0, 0
		case k == 0 || k < edits && reach[edits-1][k-1] < reach[edits-1][k]:
			return k, reach[edits-1][k]
		}
		return k - 1, reach[edits-1][k-1] + 1
	}
	for edits := 0; edits <= maxEdits && max(len(a)-len(b), len(b)-len(a)) <= maxEdits; edits++ {
		reach = append(reach, make([]int, edits+1))
		for k := range edits + 1 {
			_, x := last(edits, k)
			y := x + edits - 2*k
			for x < len(a) && y < len(b) && a[x] == b[y] {
				x, y = x+1, y+1
			}
			if reach[edits][k] = x; x < len(a) || y < len(b) {
				continue
			}
			for ; edits >= 0; edits-- {
				before, start := last(edits, k)
				for x := reach[edits][k] - 1; x >= start; x-- {
					pairs = append(pairs, Pair{x, x + edits - 2*k})
				}
				k = before
			}
			slices.Reverse(pairs)
			return pairs, true
		}
	}
	return nil, false
}

// anchors pairs the nth occurrence of each run in a with its nth in b, and keeps the most that are in order.
func anchors(a, b []int) []Pair {
	var candidates, chain []Pair
	for _, length := range anchorLengths {
		places := map[int][]int{}
		for i := 0; i+length <= len(a); i++ {
			run := hash(a[i : i+length])
			places[run] = append(places[run], i)
		}
		for j := 0; j+length <= len(b); j++ {
			run := hash(b[j : j+length])
			if next := places[run]; len(next) > 0 && a[next[0]] == b[j] {
				candidates, places[run] = append(candidates, Pair{next[0], j}), next[1:]
			}
		}
		// Pairs with the same A are sorted by falling B, so that a rising chain holds only one of them.
		slices.SortFunc(candidates, func(p, q Pair) int { return cmp.Or(p.A-q.A, q.B-p.B) })
		if chain = longestRising(candidates); len(chain) > min(len(a), len(b))/anchorEvery {
			break
		}
	}

	// Drop an anchor whose shift differs from its neighbours', since it may have matched by chance.
	var steady []Pair
	for i := 1; i+1 < len(chain); i++ {
		if shift := chain[i].shift(); chain[i-1].shift() == shift && chain[i+1].shift() == shift {
			steady = append(steady, chain[i])
		}
	}
	if steady == nil {
		return chain
	}
	return steady
}

func hash(run []int) (sum int) {
	for _, element := range run {
		sum = sum*1_000_003 + element
	}
	return sum
}

// longestRising is patience sorting by B.
func longestRising(pairs []Pair) []Pair {
	var tops []int
	previous := make([]int, len(pairs))
	for i, pair := range pairs {
		pile := sort.Search(len(tops), func(pile int) bool { return pairs[tops[pile]].B >= pair.B })
		if pile == len(tops) {
			tops = append(tops, i)
		}
		if tops[pile] = i; pile > 0 {
			previous[i] = tops[pile-1]
		}
	}
	chain := make([]Pair, len(tops))
	for pile := len(tops) - 1; pile >= 0; pile-- {
		if chain[pile] = pairs[tops[pile]]; pile > 0 {
			tops[pile-1] = previous[tops[pile]]
		}
	}
	return chain
}
