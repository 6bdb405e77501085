export CGO_ENABLED := 0

LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)
BUDGET ?= 20m
JOINT_BUDGET ?= 10m
SETS ?= aprove nia-mixed lia hycomp bv
FUZZTIME ?= 10m

.PHONY: build test lint demo demo-why3 fuzz bench models prior table portfolio idle check-api corpus

# Without a random start of the heap, the program always starts under Why3's memory limit: see internal/addressspace.
# A Go that lacks the switch builds without it.
FIXED_HEAP = $(shell GOEXPERIMENT=norandomizedheapbase64 go env GOEXPERIMENT 2>/dev/null)

build:
	GOEXPERIMENT=$(FIXED_HEAP) go build -o bin/fastsmt ./cmd/fastsmt

test:
	scripts/install-deps test
	go test ./...

lint: $(LINT)
	$(LINT) run ./...

$(LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

demo: build
	scripts/install-deps
	rm -rf bin/demo
	bin/fastsmt train --logic QF_NIA --budget 2m --timeout 1s --out bin/demo

# Takes BUDGET, RECORD, PROVE, LIMIT, RUN and LEAVE_OUT, which the script explains.
demo-why3: build
	scripts/install-deps why3
	scripts/demo-why3

# Runs every fuzz target for FUZZTIME.
fuzz:
	grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' . | sed 's|/[^/]*:func | |' | while read -r package target; do \
		go test $$package -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) || exit 1; done

corpus:
	@test -d "$(CORPUS)" || { echo "Give CORPUS=a folder with SET/train and SET/test for each of: $(SETS)" >&2; exit 2; }

# Trains on each set, and measures the result beside Z3's default.
bench: corpus build
	for set in $(SETS); do \
		rm -rf bin/bench/$$set && bin/fastsmt train "$(CORPUS)/$$set/train" --budget $(BUDGET) --out bin/bench/$$set >/dev/null && \
		echo "== $$set" && bin/fastsmt eval --strategy bin/bench/$$set "$(CORPUS)/$$set/test" || exit 1; done

# Trains the shipped strategies again. Make one with, for example, `make model-QF_LIA CORPUS=…`.
models: model-QF_NIA model-QF_NRA model-QF_LIA model-QF_BV model-QF_S model-ALL
data-QF_NIA := aprove nia-mixed
data-QF_NRA := hycomp
data-QF_LIA := lia
data-QF_BV := bv
data-QF_S := regex
data-ALL := why3
timeout-QF_S := 3s
timeout-ALL := 3s

# A logic with several sets trains on each alone, and then on all from those measurements.
train-model = bin/fastsmt train $(foreach set,$(1),"$(CORPUS)/$(set)/train") --portable --timeout $(or $(timeout-$*),10s) --budget $(2) --out bin/models/$*

model-%: corpus build
	rm -rf bin/models/$*
	$(foreach set,$(data-$*),$(call train-model,$(set),$(BUDGET)) &&) true
	$(if $(word 2,$(data-$*)),$(call train-model,$(data-$*),$(JOINT_BUDGET)))
	cp bin/models/$*/strategy.smt2 models/shipped/$*.smt2

# Learns the shipped prior's neural policy again, from the run folders that `make models` leaves, and from short runs on tools' queries.
prior: corpus build
	for set in spark boogie symex float horn bv-hard; do \
		bin/fastsmt train "$(CORPUS)/$$set/train" --timeout 3s --budget 2m --out bin/models/$$set >/dev/null || exit 1; done
	bin/fastsmt prior models/table bin/models/* --out models/prior.json

# Adds to the shipped table what it lacks of each family's train split. It may be stopped and run again.
# TABLE_FLAGS may name other solvers, a --budget or --nats.
table: corpus build
	bin/fastsmt table models/table "$(CORPUS)"/*/train $(TABLE_FLAGS)
	$(MAKE) portfolio

# Learns the shipped prior's portfolio again from that table.
portfolio: build
	bin/fastsmt prior models/table models/prior.json --out models/prior.json

# Lists the catalogue's parameters that do nothing on the Z3 in use. Without a CORPUS it tries the built-in sets.
idle:
	go run ./scripts/idle $(if $(CORPUS),"$(CORPUS)"/*/train)

check-api:
	scripts/check-api

include packaging/dist.mk
