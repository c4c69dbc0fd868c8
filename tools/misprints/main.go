// Command misprints measures how many typing errors validate finds. It plants them in copies of the built-in cases,
// one at a time, and validates each copy:
//
//	go run ./tools/misprints [-n 2000] [-seed 1] [-least 95] [-v] [CASE...]
//
// docs/validation.md says what is planted and what is left out.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"runtime"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/scenarios"
)

func main() {
	log.SetFlags(0)
	count := flag.Int("n", 2000, "how many misprints to plant")
	seed := flag.Uint64("seed", 1, "the same seed plants the same ones")
	least := flag.Float64("least", 95, "the percentage below which the exit status is 1")
	verbose := flag.Bool("v", false, "list each misprint that was missed")
	flag.Parse()
	missed := io.Discard
	if *verbose {
		missed = os.Stdout
	}
	result, err := measure(context.Background(), flag.Args(), *count, *seed, missed)
	if err != nil {
		log.Fatal("misprints: ", err)
	}
	fmt.Print(result)
	if result.total().percent() < *least {
		log.Fatalf("misprints: fewer than %g %% were found", *least)
	}
}

// measure plants misprints in the named cases, or in all, and writes a line to missed for each that is not found.
func measure(ctx context.Context, names []string, count int, seed uint64, missed io.Writer) (*tally, error) {
	library := runner.NewLibrary(scenarios.Files())
	if len(names) == 0 {
		names = library.IDs()
	}
	var all []misprint
	for _, name := range names {
		o, err := newOriginal(ctx, library, name)
		if err != nil {
			return nil, err
		}
		all = append(all, o.misprints()...)
	}
	result := &tally{byKind: map[kind]score{}, leftOut: map[string]int{}}
	drawn := result.draw(all, count, rand.New(rand.NewPCG(seed, 0)))
	err := runner.Each(len(drawn), runtime.GOMAXPROCS(0),
		func(i int) (trial, error) { return try(ctx, drawn[i]) },
		func(t trial) error {
			if result.add(t); t.outcome != unnoticed {
				return nil
			}
			_, err := fmt.Fprintln(missed, t.misprint)
			return err
		})
	return result, err
}
