package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
)

// score counts misprints by what validate made of them.
type score struct{ planted, failed, warned int }

func (s score) percent() float64 {
	return 100 * float64(s.failed+s.warned) / float64(max(s.planted, 1))
}

type tally struct {
	byKind map[kind]score
	// leftOut counts the misprints that were drawn and not planted, by the reason why they are legal.
	leftOut map[string]int
}

// draw takes as many of each kind as of any other, as long as the cases have that many. None is taken twice.
func (t *tally) draw(all []misprint, count int, random *rand.Rand) []misprint {
	random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	piles := map[kind][]misprint{}
	for _, m := range all {
		piles[m.kind] = append(piles[m.kind], m)
	}
	var drawn []misprint
	for before := -1; len(drawn) > before; {
		before = len(drawn)
		for _, k := range kinds {
			for len(piles[k]) > 0 && len(drawn) < count {
				m := piles[k][0]
				piles[k] = piles[k][1:]
				if reason := m.whyLegal(); reason != "" {
					t.leftOut[reason]++
					continue
				}
				drawn = append(drawn, m)
				break
			}
		}
	}
	return drawn
}

func (t *tally) add(tried trial) {
	s := t.byKind[tried.kind]
	switch s.planted++; tried.outcome {
	case failed:
		s.failed++
	case warned:
		s.warned++
	case unnoticed:
	}
	t.byKind[tried.kind] = s
}

func (t *tally) total() score {
	var sum score
	for _, s := range t.byKind {
		sum = score{sum.planted + s.planted, sum.failed + s.failed, sum.warned + s.warned}
	}
	return sum
}

func (t *tally) String() string {
	var b strings.Builder
	row := func(name kind, s score) {
		fmt.Fprintf(&b, "%-20s %8d %8d %8d %8d %7.1f %%\n", name, s.planted, s.failed, s.warned, s.planted-s.failed-s.warned, s.percent())
	}
	fmt.Fprintf(&b, "%-20s %8s %8s %8s %8s %9s\n", "misprint", "planted", "fail", "warn", "missed", "found")
	for _, k := range kinds {
		row(k, t.byKind[k])
	}
	row("all", t.total())
	for _, reason := range slices.Sorted(maps.Keys(t.leftOut)) {
		fmt.Fprintf(&b, "left out as legal: %4d  %s\n", t.leftOut[reason], reason)
	}
	return b.String()
}
