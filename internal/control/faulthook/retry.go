package faulthook

// RetrySeam is a Seam that can also make a phone impatient.
type RetrySeam interface{ IgnoresRetryAfter() bool }

// IgnoresRetryAfter reports whether a phone is to try a refused request again, whatever the network asked.
func IgnoresRetryAfter(s Seam) bool {
	seam, ok := s.(RetrySeam)
	return ok && seam.IgnoresRetryAfter()
}
