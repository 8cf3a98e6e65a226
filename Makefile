PYTHON ?= python3

.PHONY: demo test quick lowest

demo: .venv/installed
	.venv/bin/matcher-fairseq match --settings demo/settings.toml --solver FairSequencePlus \
		--conflicts_from institution coauthors --output demo-output --report demo-output/report.html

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
