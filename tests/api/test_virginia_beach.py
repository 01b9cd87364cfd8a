"""The paper's case study, on the coordinates of Custodio and Lejeune's shapefiles."""

import pytest

from bench import api
from bench.mmclbp.follower import best_reply
from tests.shared import shared

DEPLOYMENT = [1, 7, 15, 19, 38]
BLOCKING = [4, 8, 10, 11, 12, 18, 20, 21, 24, 26, 31, 32, 35, 36, 38]


@pytest.fixture(scope="module")
def answer():
    tables = shared("virginia-beach/bases.csv"), shared("virginia-beach/arrests.csv")
    return api.solve(api.from_points(*tables, budget=10)[0])


def positions(answer, ids):
    return [answer.instance.site_ids.index(name) for name in ids]


def test_fifteen_bases_must_fail(answer):
    assert (answer.status, answer.objective, len(answer.blocked)) == ("optimal", 15, 15)
    assert round(answer.d0, 2) == 1776.13


def test_the_papers_deployment_attains_d0(answer):
    assert answer.instance.value(positions(answer, DEPLOYMENT)) == pytest.approx(answer.d0, 1e-12)


def test_the_papers_blocking_is_feasible(answer):
    reply = best_reply(answer.instance, positions(answer, BLOCKING))
    assert reply.proven and reply.value <= answer.target
