package validate_test

import "testing"

// BenchmarkValidate has a case with long watches, one with many checks, and one that lasts for an hour.
func BenchmarkValidate(b *testing.B) {
	for _, name := range []string{"8.29", "C.21", "session-refresh"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				validated(b, name, false)
			}
		})
	}
}
