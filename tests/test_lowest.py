"""What `make lowest` holds the set-up to."""

import math
import tomllib

from tools import lowest


def test_every_dependency_declares_a_lowest_version():
    project = tomllib.loads((lowest.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert len(lowest.floors_of(project["dependencies"])) == len(project["dependencies"])


def test_a_version_above_the_declared_one_is_named():
    floors, installed = (
        {"a": "4", "b": "1.10", "c": "1.1"},
        {"a": "4.0.0", "b": "1.10.0", "c": "1.10"},
    )
    assert lowest.raised(floors, installed) == ["c 1.10 (declared 1.1)"]


def test_a_basin_of_another_area_or_of_none_differs():
    whole = {"A": 2.24, "B": 1.0, "C": 1.0, "D": math.nan}
    assert lowest.differing(whole, {"A": 0.009, "B": 1.0, "D": math.nan}) == ["A", "C", "D"]
