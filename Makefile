ADDR ?= 127.0.0.1:8080
FUZZTIME ?= 10s

.PHONY: run dist quick scheme docs test test-go test-web fuzz bench lint baseline npm-tools

# Build the site and serve it. Needs only Go.
run:
	go run . -addr $(ADDR)

# Write the static site, the single file, the npm package and the programs to dist. PLATFORMS=linux/arm64,darwin/arm64 builds fewer.
dist:
	go run ./cmd/build-site -all $(if $(PLATFORMS),-platforms $(PLATFORMS) )dist

# A test whose program is missing is skipped with a line that names it. With CI=true it fails.
test: test-go test-web

# The Go tests that need no other program and build no site. It takes under a minute.
quick:
	go test -short ./...

# Check the text of each scheme. Of the one named by ID, check the vectors, the properties and the snippets too.
scheme: named = -run '^(TestVectors|TestExamplesSignAndVerify.*|TestWhatIsSigned.*|TestSigningAgain.*|TestAChangeToAny.*|TestOnlySecretParts.*|TestEverySchemeHasEverySnippet)$$/^$(ID)$$'
scheme:
	$(if $(ID),,$(error name the scheme: make scheme ID=NAME))
	go test ./schemes
	go test ./internal/app/api ./signing/catalog ./signing/httpsign ./signing/snippet $(named)
	go test ./signing/snippet -run '^TestProof$$' -scheme $(ID)

# Write the parts of the docs and of the JSON Schema that come from the code.
docs:
	go test ./schemes
	go test -count=1 ./docs -update
	go test -count=1 ./signing/diagnose -run TestDocs -update

# Go reports skips only with -v, so the rest of that output is filtered away.
# Its cache cannot see the sources that a test compiles, hence -count=1.
test-go: npm-tools
	@for module in . compat/goapi compat/speed; do go test -C $$module -count=1 -v ./... 2>&1 || echo FAIL; done | \
		awk '/^FAIL/ { failed = 1 } !/^(=== |PASS$$|\? | *--- PASS)/ { print; fflush() } END { exit failed }'
	@if [ "$$(go env CGO_ENABLED)" = 1 ] && command -v $$(go env CC) >/dev/null; then go test -count=1 -race ./signing/httpsign; else echo "skipped: the race detector needs cgo and a C compiler, so signing/httpsign ran without it"; [ "$$CI" != true ]; fi

test-web: npm-tools
	@if node -e 'process.exit(+(parseInt(process.versions.node) < 20))' 2>/dev/null; then \
		temp=$$(mktemp -d) && trap 'rm -rf "$$temp"' EXIT && \
		export SIGNWRIGHT_DIST="$${SIGNWRIGHT_DIST:-$$temp}" && \
		export SIGNWRIGHT_SITE="$$SIGNWRIGHT_DIST/site" SIGNWRIGHT_SERVER="$$SIGNWRIGHT_DIST/signwright" && \
		{ [ -d "$$SIGNWRIGHT_SITE" ] || go run ./cmd/build-site -all -fast "$$SIGNWRIGHT_DIST"; } && \
		node --test $$(node --help | grep -qe --test-concurrency && echo --test-concurrency=2) --test-reporter=spec web/test/*.test.js web/test/released/*.test.js; \
	else \
		echo "skipped: node (20 or later) is not installed, so the engine and browser tests did not run"; \
		[ "$$CI" != true ]; \
	fi

# Run each fuzz target for FUZZTIME. Go takes one target at a time.
fuzz:
	@grep -ro --include='*_test.go' --exclude-dir=node_modules '^func Fuzz[A-Za-z0-9_]*' . | sort | \
	while IFS=': ' read -r file _ target; do \
		echo "$$target in $${file%/*}"; \
		go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) "$${file%/*}" || exit; \
	done

# Measure the site and the library beside commit 74b431b. BENCH names the benchmarks to run, or is --write to update docs/performance.md.
# SIGNWRIGHT_SITE and SIGNWRIGHT_BASELINE may name sites that are already built.
bench: web/node_modules/.package-lock.json
	@node web/bench/main.js $(BENCH)

# Record the working tree as the release RELEASE, which make test then guards. See docs/compatibility.md.
baseline: release = testdata/releases/$(or $(RELEASE),$(error name the release: make baseline RELEASE=NAME))
baseline:
	mkdir $(release)
	go run -C compat/goapi . > $(release)/api.go && \
		go run ./compat/schemes $(release) $(wildcard schemes/*.json) || \
		{ rm -r $(release); false; }

# Needs golangci-lint and npm. The linter caches findings under their full paths, so each checkout has its own cache:
# another checkout's findings would miss the exceptions in .golangci.yml, which go by path.
lint: export GOLANGCI_LINT_CACHE = $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/golangci-lint-checkouts$(CURDIR)
lint: web/node_modules/.package-lock.json
	golangci-lint run ./...
	GOOS=js GOARCH=wasm golangci-lint run ./wasm/...
	cd compat/goapi && golangci-lint run ./...
	cd compat/speed && golangci-lint run ./...
	cd web && npm run --silent lint

npm-tools: $(if $(shell command -v npm),web/node_modules/.package-lock.json)

web/node_modules/.package-lock.json: web/package-lock.json
	cd web && npm ci
