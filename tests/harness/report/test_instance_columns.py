"""Generated instances on squares of different sides."""

from bench.harness.report.instance_columns import instance_keys
from bench.harness.report.published import published_row
from tests.harness.report.made_up import generated

ENTRIES = {"paper": generated(10, 50), "sparse": generated(10, 50, side=100.0)}


def test_the_side_tells_rows_apart():
    keys = instance_keys(ENTRIES, list(ENTRIES))
    assert [[cell.text for cell in key.cells] for key in keys] == [
        ["10", "10"],
        ["50", "50"],
        ["30", "100"],
    ]


def test_only_the_papers_side_has_a_published_optimum():
    assert published_row(ENTRIES["paper"]).optimum == 4
    assert published_row(ENTRIES["sparse"]) is None
