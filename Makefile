PYTHON ?= python3
BIN = .venv/bin
# The tests start many processes, and each would compile the project anew.
unexport PYTHONDONTWRITEBYTECODE
MAIN_JOBS = tests/test_manual.py tests/grader/cli tests/grader/results tests/derive/inputs/test_workbooks.py \
	tests/grader/sheets/test_solution.py tests/grader/sheets/test_vectors.py tests/grader/web/test_instructor.py
IN_A_BROWSER = $(wildcard tests/grader/web/test_browser*.py tests/grader/web/*/test_browser*.py)

.PHONY: demo test browser lint lowest bench

demo: .venv/installed
	$(BIN)/grade examples/submission.csv --variant 7
	$(BIN)/faultbook solve cascade --variant 7 --lang uk -o solution.pdf

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto $(addprefix --ignore=,$(IN_A_BROWSER))

browser: .venv/installed-dev
	$(BIN)/pytest -q -n auto $(IN_A_BROWSER)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf .mypy_path && mkdir -p .mypy_path/faultbook
	cd .mypy_path/faultbook && ln -s ../../faultbook/*.* ../../derive ../../grader ../../templates ../../variants .
	$(BIN)/mypy

# The main jobs, from a wheel, on the lowest versions that pyproject.toml admits. Those have wheels for Python 3.11.
lowest:
	rm -rf build
	$(PYTHON) -m venv --clear .venv-lowest
	$(PYTHON) .ci/lowest-versions > .venv-lowest/constraints.txt
	.venv-lowest/bin/python -m pip install -q -c .venv-lowest/constraints.txt . pytest pytest-xdist hypothesis
	.venv-lowest/bin/pytest -q -n auto $(MAIN_JOBS)

bench: .venv/installed-bench
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/tutor_load.py
	$(BIN)/python benchmarks/web_load.py
	$(BIN)/python benchmarks/web_load.py --restart
	$(BIN)/python benchmarks/two_slips.py
	$(BIN)/python benchmarks/limits.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[$*]'
	touch $@
