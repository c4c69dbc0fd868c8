package catalogue

import _ "embed"

// Starter is a valid case file with comments, from which a user's own can grow.
//
//go:embed starter.yaml
var Starter string
