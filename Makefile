PYTHON ?= python3
MODELS ?= ../shared/models
BIN := .venv/bin
# cython-lint looks for pycodestyle on the path.
export PATH := $(CURDIR)/$(BIN):$(PATH)
# Without bytecode, each process that a test starts would compile the package again.
unexport PYTHONDONTWRITEBYTECODE
KERNELS := $(shell find adaptive -name '*.pyx' -o -name '*.pxd')

PYTEST := $(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal
# Some quick tests of each layer.
QUICK := $(addprefix tests/,test_layers.py test_stubs.py test_drivers.py core lu interior \
	certify/test_evidence.py certify/test_audit.py exact/test_boosting.py lp/test_hard_cases.py \
	lp/test_remedies.py integer/test_tree.py integer/test_cuts.py integer/handlers/test_cases.py \
	multi/test_methods.py io/mps io/lp/test_lp.py io/test_dialects.py io/solutions \
	interfaces/test_milp.py cli/commands compatibility)
# pip would compile the kernels in a directory that it throws away, so `.venv/built` does it.
INSTALL := ADAPTIVE_NO_KERNELS=1 $(BIN)/python -m pip install --quiet --editable

.PHONY: build dev demo test quick awkward planted proofs conformance bench wheel lint clean

build: .venv/built

dev: .venv/built .venv/tools

demo: build
	$(BIN)/adaptive solve instances/workshop.mps

test: dev
	$(PYTEST)

quick: dev
	$(PYTEST) $(QUICK)

awkward: dev
	$(BIN)/python tests/awkward.py 20000

planted: dev
	$(BIN)/python tests/planted.py 2500

proofs: dev
	$(BIN)/python tests/proofs.py 2000

conformance: dev
	$(BIN)/python -m pytest -c conformance/pytest.ini conformance

bench: dev
	$(BIN)/adaptive bench files $(MODELS)/netlib --against highs --repeat 3
	$(BIN)/adaptive bench files $(MODELS)/kennington --against highs --repeat 3
	$(BIN)/adaptive bench files $(MODELS)/infeasible --against highs --repeat 3
	$(BIN)/adaptive bench files $(MODELS)/hard --against highs-best --time-limit 30 --shift 1 --threads 1
	$(BIN)/adaptive bench files $(MODELS)/hard --against highs-best --time-limit 30 --shift 1 --threads 2
	$(BIN)/adaptive bench files $(MODELS)/miplib3 --against highs --time-limit 60
	$(BIN)/adaptive bench files $(MODELS)/miplib2017 --against highs --time-limit 20 --gap 1e-4 --shift 1
	$(BIN)/adaptive bench files $(MODELS)/miplib2017 --against highs --time-limit 20 --gap 1e-4 --shift 1 --shuffle 1
	$(BIN)/adaptive bench files $(MODELS)/energy --against highs --time-limit 60 --gap 1e-4 --shift 1
	$(BIN)/python benchmarks/resources.py $(MODELS)
	$(BIN)/python benchmarks/staircase.py
	$(BIN)/python benchmarks/anytime.py $(MODELS)
	$(BIN)/python benchmarks/live.py $(MODELS)
	$(BIN)/python benchmarks/tours.py
	$(BIN)/python benchmarks/libraries.py
	$(BIN)/python benchmarks/leaving.py $(MODELS)
	$(BIN)/python benchmarks/exact.py $(MODELS)/netlib $(MODELS)/infeasible
	$(BIN)/python benchmarks/proofs.py $(MODELS)/miplib3

# The wheel is built from the source archive, which shows that the archive is complete.
wheel: .venv/installed
	$(BIN)/python -m pip install --quiet build auditwheel patchelf
	rm -rf dist build/wheel
	$(BIN)/python -m build --outdir build/wheel
	$(BIN)/auditwheel repair --strip --wheel-dir dist build/wheel/*.whl
	cp build/wheel/*.tar.gz dist

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(BIN)/cython-lint $(KERNELS)
	$(BIN)/mypy

clean:
	rm -rf .venv build dist *.egg-info
	find adaptive -name '*.so' -delete

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) '.[kernels]'
	touch $@

.venv/tools: .venv/installed
	$(INSTALL) '.[dev]'
	touch $@

.venv/built: setup.py $(KERNELS) | .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@
