package mediacheck

// IDs lists the rule ID of every media check.
func IDs() []string {
	var ids []string
	for r := range ruleCount {
		ids = append(ids, r.describe().ID)
	}
	return ids
}
