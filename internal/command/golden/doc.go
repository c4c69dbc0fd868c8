// Package golden holds no code, only the tests that guard the SS against change. For each built-in case, testdata has
// its ladder, with what the SS sends and checks, and its row of the case-by-fault verdict matrix.
//
// These files prove nothing right. After a change that was meant, run "make golden" and read the diff.
package golden
