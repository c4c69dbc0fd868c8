package runner

import "sync"

// Each does n pieces of work, at most workers at a time, and hands the results to use in order, on the caller's goroutine.
// It stops at the first error, and returns once no work is running.
// Work starts only a little ahead of what has been used, so that few results are held at once.
func Each[R any](n, workers int, work func(i int) (R, error), use func(R) error) error {
	return EachAhead(n, workers, 2*workers, work, use)
}

// EachAhead is Each with up to held pieces begun and not yet used. With more, a long piece keeps no worker idle.
func EachAhead[R any](n, workers, held int, work func(i int) (R, error), use func(R) error) error {
	type outcome struct {
		result R
		err    error
	}
	outcomes := make([]chan outcome, n)
	ahead := make(chan int, held)
	var running sync.WaitGroup
	defer running.Wait()
	defer close(ahead)
	// A worker lasts, because a new goroutine would have to grow its stack again.
	for range min(n, workers) {
		running.Go(func() {
			for i := range ahead {
				result, err := work(i)
				outcomes[i] <- outcome{result, err}
			}
		})
	}
	started := 0
	for i := range n {
		for ; started < min(n, i+cap(ahead)); started++ {
			outcomes[started] = make(chan outcome, 1)
			ahead <- started
		}
		o := <-outcomes[i]
		if o.err == nil {
			o.err = use(o.result)
		}
		if o.err != nil {
			return o.err
		}
	}
	return nil
}
