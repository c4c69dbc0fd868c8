package faulthook

// RetryHook is a Hook that can also make a phone impatient.
type RetryHook interface{ IgnoresRetryAfter() bool }

// IgnoresRetryAfter reports whether a phone is to try a refused request again, whatever the network asked.
func IgnoresRetryAfter(s Hook) bool {
	hook, ok := s.(RetryHook)
	return ok && hook.IgnoresRetryAfter()
}
