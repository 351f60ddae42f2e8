# Each target installs what it needs first: Debian packages, and the rest in .venv.
PYTHON := .venv/bin/python
export QT_QPA_PLATFORM = offscreen
export PYTHONDONTWRITEBYTECODE = 1

.PHONY: demo test test-oldest lint zip bench docs translations setup

demo: zip
	@$(PYTHON) -m tools.demo

test: lint
	@sh tools/setup.sh --if-offered chromium
	OPENBLAS_NUM_THREADS=1 $(PYTHON) -m pytest -n 2 --dist loadfile --no-loadscope-reorder -W error::RuntimeWarning

# The core on Python 3.9, with the packages that the zip bundles. QGIS is not needed.
OLDEST_PYTHON ?= python3.9
test-oldest:
	$(OLDEST_PYTHON) -m venv --clear .venv/oldest
	.venv/oldest/bin/python -m pip install --quiet --upgrade pip
	.venv/oldest/bin/python -m pip install --quiet -r requirements-oldest.txt
	.venv/oldest/bin/python -m pip install --quiet --no-deps --ignore-requires-python \
		$$(grep -E '^(scikit-fem|threadpoolctl)==' requirements-dev.txt)
	OPENBLAS_NUM_THREADS=1 .venv/oldest/bin/python -m pytest -W error::RuntimeWarning tests/core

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
	$(PYTHON) -m tools.screenshots

translations: setup
	$(PYTHON) -m tools.catalogues

setup:
	@sh tools/setup.sh
