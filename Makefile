PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
ARGS ?= budget=quick

.PHONY: run test lint install lock

run: install ## Run the demo family, or: make run ARGS="family=comp budget.seconds=15"
	$(BIN)/ctt run $(ARGS)

test: lint
	$(BIN)/pytest --numprocesses 2 --dist worksteal

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

install: $(VENV)/.installed

$(VENV)/.installed: requirements.lock pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --require-hashes --no-deps -r requirements.lock
	$(BIN)/pip install --quiet --no-deps --no-build-isolation -e .
	touch $@

lock: ## Needs uv. Run it after changing the dependencies in pyproject.toml.
	uv pip compile --quiet --universal --generate-hashes --no-header --no-annotate \
		--python-version 3.11 --all-extras pyproject.toml -o requirements.lock
