export CGO_ENABLED = 0

# .ci/run installs the linter into ./bin when PATH lacks the right version.
LINTER = $(firstword $(wildcard bin/golangci-lint) golangci-lint)

.PHONY: build test validate misprints golden race fuzz faults lint interop bench dist

build:
	go build -o imsloop ./cmd/imsloop

test:
	go test ./...

# Judges every built-in case. "make test" does so only for the six core ones.
validate:
	go run ./cmd/imsloop validate --all

# Plants N typing errors in copies of the built-in cases, and fails if validate finds under LEAST per cent of them.
N ?= 2000
LEAST ?= 95
misprints:
	go run ./tools/misprints -v -n $(N) -least $(LEAST) $(CASES)

# Rewrites what is generated from the code and the case files. Read the diff before you commit it.
golden:
	go test ./internal/record/capture ./internal/command/catalogue ./internal/check/mediacheck ./internal/check/rules ./internal/command/golden ./internal/command/validate -update

# The race detector alone needs cgo, and so a C compiler.
race:
	CGO_ENABLED=1 go test -race ./...

# Every fuzz target in turn. One that finds something writes it under its package's testdata/fuzz: commit that with the fix.
FUZZTIME ?= 1m
fuzz:
	@set -e; grep -r --include='*_test.go' '^func Fuzz' . | sed -E 's|/[^/]*:func (Fuzz[A-Za-z0-9]*).*| \1|' | sort | while read -r package target; do \
		echo "== $$package $$target"; \
		go test "$$package" -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 10x; \
	done

# The seeded tests of bad networks and odd cases, at a length that "make test" has no time for.
# Each case is played under SEEDS seeds with ESP and again without, and the verdicts are counted.
SEEDS ?= 30
FIRST_SEED ?= 0
faults:
	cd internal/command/runner && go test -count=1 -timeout 0 -run 'BadNetwork|RandomSteps' -every-case -seeds $(SEEDS) -first-seed $(FIRST_SEED) -odd 1000

lint:
	$(LINTER) run ./...

# Needs the outside tools that .ci/run lists. A test that lacks one fails and names its Debian package.
interop:
	go test -tags interop -count=1 -parallel 6 -timeout 30m ./interop/...

# The figures of docs/performance.md, in about a quarter of an hour. ROWS='calls streams' measures just those.
bench:
	go run -tags bench ./bench $(ROWS)

# Archives and checksums in ./dist. TARGETS=linux/arm64 builds just one.
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
dist:
	go run ./tools/dist -version '$(VERSION)' $(TARGETS)
