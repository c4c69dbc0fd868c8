//go:build bench

package main

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// usage is what one run of one process took.
type usage struct {
	cpu, wall time.Duration // cpu is user and system time
	peak      float64       // resident set, in MiB; 0 for work inside this process
}

// contender is one side of a comparison.
type contender struct {
	name string
	run  func() (usage, error)
}

// compare runs the contenders in turn, again and again, so that a slow minute of the machine hits them alike.
// It prints and returns the medians of each.
func compare(runs int, contenders ...contender) ([]usage, error) {
	samples := make([][]usage, len(contenders))
	for range runs {
		for i, c := range contenders {
			u, err := c.run()
			if err != nil {
				return nil, fmt.Errorf("%s: %w", c.name, err)
			}
			samples[i] = append(samples[i], u)
		}
	}
	medians := make([]usage, len(contenders))
	for i, c := range contenders {
		cpu := sorted(samples[i], func(u usage) time.Duration { return u.cpu })
		wall := sorted(samples[i], func(u usage) time.Duration { return u.wall })
		peak := sorted(samples[i], func(u usage) float64 { return u.peak })
		m := usage{cpu[runs/2], wall[runs/2], peak[runs/2]}
		fmt.Printf("  %-44s CPU %7.3f s (%.3f to %.3f), elapsed %.3f s", c.name, m.cpu.Seconds(), cpu[0].Seconds(), cpu[runs-1].Seconds(), m.wall.Seconds())
		if m.peak > 0 {
			fmt.Printf(", peak %.1f MiB", m.peak)
		}
		fmt.Println()
		medians[i] = m
	}
	return medians, nil
}

func sorted[T cmp.Ordered](samples []usage, of func(usage) T) []T {
	values := make([]T, len(samples))
	for i, u := range samples {
		values[i] = of(u)
	}
	slices.Sort(values)
	return values
}

// measured is a number, with the two that it is the ratio of, if it is one.
type measured struct {
	value    float64
	unit, of string
}

func seconds(d time.Duration) measured { return measured{value: d.Seconds(), unit: "s"} }

func mebibytes(peak float64) measured { return measured{value: peak, unit: "MiB"} }

func (m measured) over(other measured) measured {
	return measured{m.value / other.value, "times", fmt.Sprintf("%v against %v", m, other)}
}

// String gives three digits, or a whole number.
func (m measured) String() string {
	if m.value >= 100 {
		return fmt.Sprintf("%.0f %s", m.value, m.unit)
	}
	return fmt.Sprintf("%.3g %s", m.value, m.unit)
}

func cpuRatio(a, b usage) measured { return seconds(a.cpu).over(seconds(b.cpu)) }

func peakRatio(a, b usage) measured { return mebibytes(a.peak).over(mebibytes(b.peak)) }

// figure is a line of the table in docs/performance.md.
type figure struct {
	row, what string
	result    measured
	target    string
	met       bool
}

func (b *bench) atMost(what string, m measured, limit float64) {
	b.judge(what, m, "at most", limit, m.value <= limit)
}

func (b *bench) atLeast(what string, m measured, limit float64) {
	b.judge(what, m, "at least", limit, m.value >= limit)
}

func (b *bench) under(what string, m measured, limit float64) {
	b.judge(what, m, "under", limit, m.value < limit)
}

func (b *bench) judge(what string, m measured, relation string, limit float64, met bool) {
	b.figures = append(b.figures, figure{b.row, what, m, fmt.Sprintf("%s %g", relation, limit), met})
}

func (b *bench) printTable() {
	fmt.Println("\n| Row | Figure | Result | From | Target |\n|---|---|---|---|---|")
	missed := 0
	for _, f := range b.figures {
		if !f.met {
			f.target, missed = f.target+": **missed**", missed+1
		}
		fmt.Printf("| `%s` | %s | %v | %s | %s |\n", f.row, f.what, f.result, f.result.of, f.target)
	}
	fmt.Printf("\n%d met, %d missed\n", len(b.figures)-missed, missed)
}
