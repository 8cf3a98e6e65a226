PYTHON ?= python3

.PHONY: demo test quick lowest

demo: .venv/installed
	.venv/bin/matcher-fairseq match --scores fixtures/demo/scores.csv \
		--constraints fixtures/demo/conflicts.csv --max_papers_default 6 --output demo-output

test: .venv/bin/tox
	.venv/bin/tox

quick lowest: .venv/bin/tox
	.venv/bin/tox -e $@

.venv/bin/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | .venv/bin/pip
	.venv/bin/pip install --quiet --editable .
	touch $@

.venv/bin/tox: | .venv/bin/pip
	.venv/bin/pip install --quiet "tox>=4"
