# `make help` lists the targets.

PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
FUZZTIME ?= 20s
DESIGNS ?= 5000
LARGE ?= 200
SEED ?= 0
GO_BUILD := go build -buildvcs=false
LINT_VERSION := v2.15.0
LINT := .tools/golangci-lint-$(LINT_VERSION)
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := .tools/apidiff-$(APIDIFF_VERSION)
# The release whose exported API must keep working.
API_RELEASE ?= 74c6983

.NOTPARALLEL:
.PHONY: build cli run install uninstall test lint api package platforms bench stress fuzz screenshot clean help

build: ## build bin/beamstudio
	@scripts/setup build
	$(GO_BUILD) -o bin/beamstudio ./cmd/beamstudio

cli: ## build bin/beamstudio without the window, which needs only Go
	CGO_ENABLED=0 $(GO_BUILD) -tags nogui -o bin/beamstudio ./cmd/beamstudio

run: build ## open the window or, with no display, solve an example
	@if [ -n "$$DISPLAY" ] || [ "$$(uname)" != Linux ]; then bin/beamstudio $(DESIGN); else \
		echo "There is no display, so this solves a design on the command line." && mkdir -p out && \
		bin/beamstudio solve $(or $(DESIGN),interference-zones) --weights out/weights.csv --plot out/pattern.png && \
		echo "The weights are in out/weights.csv, and the plot is in out/pattern.png."; fi

install: build ## install the program, its icon and its desktop entry under PREFIX
	@DESTDIR="$(DESTDIR)" scripts/install "$(PREFIX)"

uninstall: ## remove them again
	@DESTDIR="$(DESTDIR)" scripts/install --remove "$(PREFIX)"

test: lint ## install what the tests need, and run every check
	@scripts/setup test
	go test -timeout 30m ./...
	go test -tags noasm ./core/internal/... ./core/conic
ifeq ($(shell go env GOHOSTOS)/$(shell go env GOHOSTARCH),linux/amd64)
	GOARCH=arm64 go test -short -exec qemu-aarch64 ./core/internal/numeric/dense
	GOARCH=arm64 go test -run Kernel -exec qemu-aarch64 ./core/internal/placement
endif
	go test -race -short -timeout 30m ./gui/...

lint: $(LINT) $(if $(API_RELEASE),api) ## run gofmt, go vet and golangci-lint, with and without the build tags, and compare the API
	@scripts/setup build
	@unformatted=$$(gofmt -l .) && [ -z "$$unformatted" ] || { echo "Run gofmt -w on: $$unformatted"; exit 1; }
	go vet ./...
	go vet -tags nogui,noasm ./cmd/... ./core/...
	GOARCH=arm64 go vet ./core/internal/numeric/dense ./core/internal/placement
	$(LINT) run ./...
	$(LINT) run --build-tags nogui,noasm ./cmd/... ./core/...

$(LINT):
	GOBIN="$(CURDIR)/.tools" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv .tools/golangci-lint $@

api: $(APIDIFF) ## check that the exported API still holds all of the release's
	@scripts/setup build
	scripts/apicheck $(APIDIFF) $(API_RELEASE)

$(APIDIFF):
	GOBIN="$(CURDIR)/.tools" go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	mv .tools/apidiff $@

package: ## build the packages for Linux, Windows and macOS into dist/
	@scripts/setup build package
	scripts/package

platforms: build ## try the Windows package under Wine, the arm64 one under qemu-user, and the MATLAB export in Octave
	@scripts/setup test package platforms
	scripts/platforms $(PLATFORMS)

bench: build ## run the benchmarks
	scripts/bench

stress: ## solve random designs, and try to refute each claim; SEED=n takes fresh ones
	go test ./core -v -run 'TestRandomDesigns|TestOptimaAre' -designs $(DESIGNS) -large $(LARGE) -first-seed $(SEED) -timeout 0

fuzz: ## fuzz every parser, each for FUZZTIME
	@grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' cmd core | while IFS=': ' read -r file _ name; do \
		go test -tags nogui "./$$(dirname $$file)" -run '^$$' -fuzz "^$$name$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x || exit 1; done

screenshot: build ## take the README's screenshot
	@scripts/setup test
	scripts/screenshot

clean: ## remove what was built
	rm -rf bin dist out

help: ## list the targets
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile | expand -t 12
