import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from hydrogeo.cli import main
from tests.sites import Valley

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The tests in QGIS take as long as all the others, so they start first."""
    items.sort(key=lambda item: item.name != "test_in_real_qgis")


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    os.environ["HYDROGEO_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def reference():
    """The folder of real sites, rainfall files and other programs' answers."""
    folder = os.environ.get("HYDROGEO_REFERENCE_DATA")
    if not folder:
        pytest.skip("HYDROGEO_REFERENCE_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def cases(reference):
    listed = json.loads((reference / "reference" / "cases.json").read_text("utf-8"))["cases"]
    return {case["id"]: case for case in listed}


@pytest.fixture
def valley(tmp_path):
    return Valley(tmp_path)


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(monkeypatch, capsys):
    def invoke(*arguments):
        monkeypatch.setattr(sys, "argv", ["hydrogeo", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Outcome(stopped.value.code, *capsys.readouterr())

    return invoke
