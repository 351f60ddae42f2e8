# Each target installs what it needs first: Debian packages, and the rest in .venv.
PYTHON := .venv/bin/python
export QT_QPA_PLATFORM = offscreen
export PYTHONDONTWRITEBYTECODE = 1

.PHONY: demo test lint zip bench docs translations setup

demo: zip
	@$(PYTHON) -m tools.demo

test: lint
	OPENBLAS_NUM_THREADS=1 $(PYTHON) -m pytest -n 2 --dist loadfile --no-loadscope-reorder -W error::RuntimeWarning

lint: setup
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m tools.lint

zip: setup
	@$(PYTHON) -m tools.package

bench: zip
	$(PYTHON) -m benchmarks $(ONLY)

docs: setup
	$(PYTHON) -m tools.reference
	$(PYTHON) -m tools.picture

translations: setup
	$(PYTHON) -m tools.catalogues

setup:
	@sh tools/setup.sh
