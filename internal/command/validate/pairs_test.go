package validate

import "testing"

func TestTheCoveringArrayHasEveryPairInFewRows(t *testing.T) {
	sizes := []int{5, 4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2}
	rows := coveringArray(sizes)
	for a := range sizes {
		for b := range a {
			met := map[[2]int]bool{}
			for _, row := range rows {
				met[[2]int{row[a], row[b]}] = true
			}
			if len(met) != sizes[a]*sizes[b] {
				t.Errorf("factors %d and %d meet in %d ways, not %d", a, b, len(met), sizes[a]*sizes[b])
			}
		}
	}
	if least := 5 * 4; len(rows) > least+4 {
		t.Errorf("%d rows, where %d may do", len(rows), least)
	}
}
