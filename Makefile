PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
ARGS ?= budget=quick
ENGINE ?= docker
BUILDAH ?= buildah
BASE_IMAGE ?= python:3.11-slim
BUILD_ARGS ?=
MLRUNS ?= mlruns
INSTANCES ?= $(or $(CTT_INSTANCES),instances)
QUICK = validator core catalog department report tuning editor/test_server.py cli/test_check.py \
	cli/test_commands.py search/test_meetings.py solvers/test_solving.py test_layout.py \
	test_public_surface.py
AS_ME = --user $$(id -u):$$(id -g) \
	--volume "$$(cd "$(MLRUNS)" && pwd):/app/mlruns" \
	--volume "$$(cd "$(INSTANCES)" && pwd):/app/instances"

.PHONY: run test quick lint install lock image container

run: install ## Run the demo family, or: make run ARGS="family=comp budget.seconds=15"
	$(BIN)/ctt run $(ARGS)

test: lint
	$(BIN)/pytest --numprocesses 2 --dist worksteal

quick: install ## Without batches, the browser, the manual and the long searches
	$(BIN)/pytest --numprocesses 2 --dist worksteal $(addprefix tests/,$(QUICK))

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/oxlint --deny-warnings src

install: $(VENV)/.installed

$(VENV)/.installed: requirements.lock pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --require-hashes --no-deps --no-compile -r requirements.lock
	$(BIN)/python -m compileall -qq -j 0 $(VENV)/lib || true  # on all cores, unlike pip
	$(BIN)/pip install --quiet --no-deps --no-build-isolation -e .
	touch $@

lock: ## Needs uv. Run it after changing the dependencies in pyproject.toml.
	uv pip compile --quiet --universal --generate-hashes --no-header --no-annotate \
		--python-version 3.11 --all-extras pyproject.toml -o requirements.lock

image: ## With Docker, or: make image ENGINE=buildah
ifeq ($(ENGINE),buildah)
	$(BUILDAH) build --isolation chroot --build-arg BASE_IMAGE=$(BASE_IMAGE) $(BUILD_ARGS) -t ctt .
else
	$(ENGINE) build --build-arg BASE_IMAGE=$(BASE_IMAGE) $(BUILD_ARGS) -t ctt .
endif

# buildah 1.28 may mount a declared volume over ours, so its container forgets the declarations.
container: image ## Like `run`, in the image and as the present user
	mkdir -p "$(MLRUNS)"
ifeq ($(ENGINE),buildah)
	name=$$($(BUILDAH) from --pull-never localhost/ctt) && trap '$(BUILDAH) rm $$name' EXIT && \
		$(BUILDAH) config --volume /app/mlruns- --volume /app/instances- $$name && \
		$(BUILDAH) run --isolation chroot $(AS_ME) $$name -- python -m ctt run $(ARGS)
else
	$(ENGINE) run --rm --init $(AS_ME) ctt run $(ARGS)
endif
