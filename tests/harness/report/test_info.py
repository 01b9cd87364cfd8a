"""`bench info` and `api.info`."""

import csv
import json
import shutil

import pytest

from bench import api
from tests.command import bench, refusal
from tests.harness.grids.test_properties import knapsack
from tests.mps_export.programs import ladder


@pytest.fixture
def models(tmp_path):
    api.export(knapsack(), tmp_path / "models" / "kp", "small", aux="name")
    api.export(ladder(), tmp_path / "models" / "other", "ladder", aux="name")
    api.write_instance(tmp_path / "models" / "other" / "map.json", api.generate(5, 20))
    return tmp_path / "models"


def test_each_instance_has_a_row_in_every_form(models):
    frame = api.info(models).set_index("instance")
    assert frame["class"].to_dict() == {"small": "kp", "ladder": "other", "map": "other"}
    assert frame["follower_columns"].to_dict() == {"small": 2, "ladder": 1, "map": 25}
    assert list(api.info([models], where="interdiction and m > 1").instance) == ["map"]
    assert api.info(models, where="rows > 1e6").empty
    text = bench("info", "models", cwd=models.parent).stdout
    assert "small kp 2 2 2 4 0 binary integer yes yes" in " ".join(text.split())
    rows = csv.DictReader(bench("info", "kp", "--format=csv", cwd=models).stdout.splitlines())
    assert [(row["instance"], row["zero_sum"], row["m"]) for row in rows] == [("small", "True", "")]
    assert "unknown property" in refusal(bench("info", "kp", "--where=size > 1", cwd=models))


def test_files_that_cannot_be_read_are_listed_and_the_rest_shown(models):
    (models / "kp" / "alone.mps").write_text((models / "kp" / "small.mps").read_text())
    (models / "other" / "ladder.mps").write_text("ROWS\n nonsense\n")
    shutil.make_archive(models.parent / "set", "zip", models)
    done = bench("info", "set.zip", "--json", cwd=models.parent)
    found = json.loads(done.stdout)
    assert [(row["instance"], row["class"]) for row in found["instances"]] == [
        ("small", "kp"),
        ("map", "other"),
    ]
    assert done.returncode == 2 and "2 files could not be read" in done.stderr
    assert "set.zip/kp/alone.mps" in done.stderr and "set.zip/other/ladder.mps" in done.stderr
    (models / "kp" / "optima.csv").write_text("class\nlost\n")
    frame = api.info(models)
    assert (list(frame["class"]), len(frame.attrs["unread"])) == (["kp", "other"], 3)
