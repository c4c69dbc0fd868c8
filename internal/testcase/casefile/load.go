package casefile

// Load resolves a case, named as on the command line, for playing. A mistake of its author is an error.
func (l *Library) Load(name string, reading Reading) (*Plan, error) {
	file, err := l.Open(name)
	if err != nil {
		return nil, err
	}
	plan, err := l.Resolve(file, reading)
	if err != nil {
		return nil, err
	}
	return plan, plan.Err()
}
