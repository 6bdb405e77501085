# Release files, in dist/. To build fewer: make dist DIST_TARGETS=linux/amd64

DIST_TARGETS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64
# The last tag, such as v1.2.0, with the distance from it; before the first, the number of commits.
DIST_VERSION ?= $(or $(shell git describe --tags --match 'v[0-9]*' --dirty 2>/dev/null),v0.0.0+$(shell git rev-list --count HEAD 2>/dev/null || echo 0))

.PHONY: dist
dist:
	GOEXPERIMENT=$(FIXED_HEAP) sh packaging/dist.sh '$(DIST_VERSION)' $(DIST_TARGETS)
