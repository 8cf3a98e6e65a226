"""The server's address, the credentials, and what the user is told when a request fails."""

import base64
import math
from pathlib import Path

import conference as c
import pytest
from stand_in import CODE, PASSWORD, TOKEN, USERNAME, Fault, Login

from matcher_fairseq.messages.kinds import BadSetup, RequestFailed

MATCH = ("venue", "match", "config")


@pytest.mark.parametrize(
    ("status", "kind", "explanation"),
    [
        (401, RequestFailed.REFUSED, "expired"),
        (403, RequestFailed.REFUSED, "program chair"),
        (404, RequestFailed.NO_SUCH_NOTE, "API v1"),
        (429, RequestFailed.SERVER_FAULT, "429"),
        (502, RequestFailed.SERVER_FAULT, "502"),
        (200, RequestFailed.MALFORMED_REPLY, "empty"),
    ],
)
def test_a_lasting_fault_is_explained_without_the_token(server, cli, status, kind, explanation):
    server.faults = [Fault("GET /notes", status, times=99)]
    done = cli(*MATCH)
    assert done.code == 6, done.err
    assert explanation in done.shown(kind).text
    assert TOKEN not in done.out + done.err


def test_without_credentials_the_variables_are_named(server, cli, monkeypatch):
    monkeypatch.delenv("OPENREVIEW_TOKEN")
    assert "Set OPENREVIEW_TOKEN" in cli(*MATCH).shown(BadSetup.NO_CREDENTIALS).text


def test_a_wrong_password_is_not_shown(server, cli, password, monkeypatch):
    monkeypatch.setenv("OPENREVIEW_PASSWORD", "mistyped-password")
    done = cli(*MATCH)
    assert "Check the username" in done.shown(RequestFailed.LOGIN_REFUSED).text
    assert "mistyped" not in done.err


def test_a_password_renews_an_expired_token_and_reaches_no_file(server, cli, password):
    server.may_impersonate = False
    server.faults = [Fault("GET /edges", 401, skip=2)]

    done = cli("venue", "pull", "config", "pulled")

    assert done.code == 0, done.err
    assert server.count_of("POST /login") == 2
    # The password and every token start with this word.
    assert "secret" not in done.out + done.err
    for path in Path("pulled").iterdir():
        assert "secret" not in path.read_text(), path


def test_credentials_can_be_typed(server, cli, monkeypatch):
    monkeypatch.delenv("OPENREVIEW_TOKEN")
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("builtins.input", lambda prompt: USERNAME)
    monkeypatch.setattr("getpass.getpass", lambda prompt: PASSWORD)
    done = cli(*MATCH)
    assert done.code == 0, done.err


def test_the_venues_own_token_needs_no_profile(server, cli):
    server.tokens[TOKEN] = Login(c.VENUE, expiry=math.inf)
    done = cli(*MATCH)
    assert done.code == 0, done.err


def test_a_note_of_api_v1_is_refused(server, cli):
    server.notes["config"]["content"] = {"title": "old style"}
    assert "API v1" in cli(*MATCH).shown(BadSetup.API_V1).text


def test_an_address_with_a_password_in_it_is_refused(server, cli):
    done = cli(*MATCH, "--baseurl", server.url.replace("//", "//:hunter2@"))
    assert "no credentials in it" in done.shown(BadSetup.BAD_ADDRESS).text


def test_without_an_address_the_flag_is_named(server, cli, monkeypatch):
    monkeypatch.delenv("OPENREVIEW_BASEURL")
    assert "--baseurl" in cli(*MATCH).shown(BadSetup.BAD_ADDRESS).text


@pytest.mark.parametrize("method", ["totp", "one that the client lacks"])
def test_a_second_factor_that_cannot_be_given_names_the_token(server, cli, password, method):
    server.second_factors = [method]
    done = cli(*MATCH)
    assert "OPENREVIEW_TOKEN" in done.shown(RequestFailed.SECOND_FACTOR_NEEDED).text
    assert "{" not in done.err


@pytest.fixture
def asks_for_a_code(server, password, monkeypatch):
    server.second_factors = ["totp"]
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)


def test_a_second_factor_can_be_typed(cli, asks_for_a_code, monkeypatch):
    monkeypatch.setattr("builtins.input", lambda prompt: CODE)
    done = cli(*MATCH)
    assert done.code == 0, done.err


def test_a_wrong_code_is_not_blamed_on_the_password(cli, asks_for_a_code, monkeypatch):
    monkeypatch.setattr("builtins.input", lambda prompt: "000000")
    refusal = cli(*MATCH).shown(RequestFailed.SECOND_FACTOR_REFUSED)
    assert "Check the username" not in refusal.text


def test_the_prompt_for_a_code_may_be_closed(cli, asks_for_a_code, monkeypatch):
    def close(prompt):
        raise EOFError

    monkeypatch.setattr("builtins.input", close)
    assert cli(*MATCH).error_kind is RequestFailed.SECOND_FACTOR_NEEDED


@pytest.mark.parametrize("reply", [b"[]", b'"text"', b"null", b"7", b"<html>", b"{}"])
@pytest.mark.parametrize("route", ["post_login", "post_mfa_verify", "post_impersonate"])
def test_a_reply_without_a_token_is_explained(
    server, cli, asks_for_a_code, monkeypatch, route, reply
):
    monkeypatch.setattr("builtins.input", lambda prompt: CODE)
    setattr(server, route, lambda data: reply)
    assert cli(*MATCH).error_kind is RequestFailed.MALFORMED_REPLY


@pytest.mark.parametrize("claims", [b"[]", b"7", b'{"profile": {"id": 7}}'])
def test_a_token_need_not_say_whose_it_is(server, cli, monkeypatch, claims):
    token = f"head.{base64.urlsafe_b64encode(claims).decode()}.signature"
    server.tokens[token] = server.tokens[TOKEN]
    monkeypatch.setenv("OPENREVIEW_TOKEN", token)
    done = cli(*MATCH)
    assert done.code == 0, done.err
