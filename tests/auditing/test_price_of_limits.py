"""What an audit says that the probability limits cost."""

import pytest

from matcher_fairseq import Problem, audit


def audit_under(limits, **keywords):
    problem = Problem([[4.0, 2, 1]], demands=1, max_papers=1, probability_limits=limits)
    return audit(problem, [[1]], **keywords)


def test_the_price_is_in_the_figures_and_in_the_text():
    judged = audit_under(0.5)
    assert judged.to_dict()["limits"] == {
        "description": "0.5 on every pair",
        "optimum_within": 3,
        "price": 0.25,
        "share_of_optimum_within": pytest.approx(2 / 3),
    }
    assert "4 without them, and on average 3 within them" in " ".join(str(judged).split())


@pytest.mark.parametrize(("limit", "optimum"), [(0.5, False), (0.1, True)])
def test_the_price_is_undefined_without_the_optimum_or_if_the_limits_are_too_low(limit, optimum):
    judged = audit_under(limit, optimum=optimum)
    assert judged.to_dict()["limits"]["price"] is None
    assert f"{limit} on every pair" in str(judged)


def test_without_limits_nothing_is_said_of_them():
    judged = audit_under(None)
    assert "limits" not in judged.to_dict()
    assert "Limits" not in str(judged)
