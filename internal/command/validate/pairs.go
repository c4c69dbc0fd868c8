package validate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// factor is choices that rule each other out.
type factor []choice

// factors lists what the case leaves the UE to choose.
func (v *validation) factors(plan *casefile.Plan) []factor {
	all := []factor{ringingChoices(), answerChoices()}
	if effective, _ := plan.Configure(v.options.Config); slices.Contains(effective.UE.Codecs, config.EVS) {
		all = slices.Insert(all, 0, evsChoices())
	}
	for _, c := range twoWayChoices(v.options.Config.UE) {
		all = append(all, factor{c, {change: func(*runner.Job) {}}})
	}
	return slices.DeleteFunc(all, func(f factor) bool { return !f[0].appliesTo(plan) })
}

// coveringArray returns rows, each with a level for every factor, in which any two levels of two factors meet.
// Each row starts from a pair that is still missing, and takes for each further factor the level that adds most.
func coveringArray(sizes []int) [][]int {
	type pair struct{ a, levelA, b, levelB int }
	var pairs []pair
	missing := map[pair]bool{}
	for a := range sizes {
		for b := a + 1; b < len(sizes); b++ {
			for i := range sizes[a] * sizes[b] {
				p := pair{a, i / sizes[b], b, i % sizes[b]}
				pairs, missing[p] = append(pairs, p), true
			}
		}
	}
	const unset = -1
	meetings := func(row []int, f, level int) (met []pair) {
		for other, its := range row {
			if other < f && missing[pair{other, its, f, level}] {
				met = append(met, pair{other, its, f, level})
			} else if missing[pair{f, level, other, its}] {
				met = append(met, pair{f, level, other, its})
			}
		}
		return met
	}
	var rows [][]int
	for _, start := range pairs {
		if !missing[start] {
			continue
		}
		row := slices.Repeat([]int{unset}, len(sizes))
		row[start.a], row[start.b] = start.levelA, start.levelB
		for f := range row {
			if row[f] != unset {
				continue
			}
			most := -1
			for i := range sizes[f] {
				level := (i + len(rows) + f) % sizes[f] // so that ties do not all go one way
				if n := len(meetings(row, f, level)); n > most {
					most, row[f] = n, level
				}
			}
		}
		for f, level := range row {
			for _, p := range meetings(row, f, level) {
				delete(missing, p)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// playPairs plays correct UEs among which every two choices occur together, and one that makes all at once.
func (v *validation) playPairs() ([]run, error) {
	factors := v.factors(v.plan)
	sizes := make([]int, len(factors))
	for i, f := range factors {
		sizes[i] = len(f)
	}
	var combinations [][]choice
	for _, row := range coveringArray(sizes) {
		var chosen []choice
		for f, level := range row {
			if c := factors[f][level]; c.name != "" {
				chosen = append(chosen, c)
			}
		}
		combinations = append(combinations, chosen)
	}
	pairs := len(combinations)
	combinations = append(combinations, append(singleChoices(v.options.Config.UE), choose("no 180", nil, func(c *config.Choices) { c.Send180 = false })))
	return each(v, "combination", len(combinations), func(i int) (run, error) {
		r, err := v.playChosen(combinations[i], i < pairs && v.plain.isLong())
		if err == nil && v.findsMore(r) {
			return v.narrow(r, combinations[i])
		}
		if r.name = "every other choice at once"; i < pairs {
			r.name = fmt.Sprintf("choices in pairs, %d of %d", i+1, pairs)
		}
		return r, err
	})
}

func (v *validation) playChosen(chosen []choice, silent bool) (run, error) {
	names := make([]string, len(chosen))
	for i, c := range chosen {
		names[i] = c.name
	}
	job := v.job(v.plan)
	together("", chosen).change(&job)
	return v.playBeside(v.plain, variation{name: strings.Join(names, " with "), job: job, silent: silent})
}

func (v *validation) findsMore(r run) bool {
	return slices.ContainsFunc(v.defects(r), func(f finding.Finding) bool { return !v.has(f) })
}

// narrow leaves out each choice that a run's new findings do not need, so that its name says what they do need.
func (v *validation) narrow(r run, chosen []choice) (run, error) {
	for i := len(chosen) - 1; i >= 0 && len(chosen) > 1; i-- {
		fewer := slices.Delete(slices.Clone(chosen), i, i+1)
		without, err := v.playChosen(fewer, r.silent)
		if err != nil {
			return r, err
		}
		if v.findsMore(without) {
			r, chosen = without, fewer
		}
	}
	return r, nil
}
