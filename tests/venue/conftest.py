"""Fixtures for the tests of a live venue."""

import pytest
from stand_in import PASSWORD, USERNAME


@pytest.fixture
def password(server, monkeypatch):
    """Give the chair's username and password in place of a token."""
    monkeypatch.delenv("OPENREVIEW_TOKEN")
    monkeypatch.setenv("OPENREVIEW_USERNAME", USERNAME)
    monkeypatch.setenv("OPENREVIEW_PASSWORD", PASSWORD)
