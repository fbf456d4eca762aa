GOLANGCI_LINT ?= golangci-lint
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
SHA256SUM ?= $(shell command -v sha256sum || echo shasum -a 256)

.PHONY: build test lint papers bench dist clean

# The command, as a static ./relc.
build:
	CGO_ENABLED=0 go build -o relc ./cmd/relc

test:
	go test ./...

lint:
	go vet ./...
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "gofmt is needed for: $$unformatted"; exit 1; }
	$(GOLANGCI_LINT) run ./...

# Every row of the papers' tables, beside the printed figure.
papers:
	go test ./examples -run 'TestPublished|TestExact|TestSpread' -timeout 0 -v -papers

# Whole-process time and peak memory, beside PRISM if it is on the PATH.
bench:
	go run ./internal/bench $(BENCH)

# Static binaries and their checksums, in dist/.
dist:
	rm -rf dist
	@set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; file=dist/relc-$$os-$$arch; \
		if [ $$os = windows ]; then file=$$file.exe; fi; \
		echo $$file; \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch \
			go build -trimpath -ldflags '-s -w -X main.version=$(VERSION)' -o $$file ./cmd/relc; \
	done
	cp LICENSE dist/
	cd dist && $(SHA256SUM) relc-* >SHA256SUMS

clean:
	rm -rf relc bin dist
