"""Projects of format version 1 keep opening. Never remake these files: add others beside them.

Each zip has a study file, a criteria folder, the inputs and their results, as if moved from /site.
"""

import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pandas as pd
import pyogrio
import pytest

import hydrogeo
from hydrogeo.formats import geopackage

STORED = sorted(Path(__file__).parent.glob("*.zip"))


@pytest.fixture(params=STORED, ids=lambda file: file.stem)
def project(request, tmp_path):
    with zipfile.ZipFile(request.param) as archive:
        archive.extractall(tmp_path / "moved")
    return tmp_path / "moved"


def flows(results):
    return results.peaks.filter(regex="^q_").to_numpy()


def test_every_stored_layer_opens_whole(project):
    results, file = hydrogeo.read_results(project / "results"), project / "results/results.gpkg"
    for name, _ in pyogrio.list_layers(file):
        if name != "study":
            stored = pyogrio.read_dataframe(file, layer=name)
            pd.testing.assert_frame_equal(getattr(results, name), stored, check_dtype=False)
    assert results.study == hydrogeo.read_study(project / "study.toml")


def test_its_digests_still_tell_whether_it_was_edited(project):
    file = project / "results/results.gpkg"
    record = geopackage.read_record(file)
    assert "digest_version" not in record
    assert not geopackage.is_edited(file, record)
    assert geopackage.changes_in(file, record, ()) == []
    with closing(sqlite3.connect(file)) as database, database:
        database.execute("UPDATE peaks SET cn = cn + 1e-9")
    assert geopackage.is_edited(file, record)
    assert geopackage.changes_in(file, record, ()) == ["peaks"] * ("digests" in record)


def test_the_work_goes_on_and_the_study_runs_again(project):
    stored = hydrogeo.read_results(project / "results")
    again = hydrogeo.run(project / "study.toml")
    assert flows(again) == pytest.approx(flows(stored))
    assert set(stored.outlets.columns) <= set(again.outlets.columns)
    hydrogeo.write_results(later := hydrogeo.peaks(stored), project / "results")
    assert flows(later) == pytest.approx(flows(stored))
    assert later.outlets["user_cn"][1] == 71


def test_a_report_is_made_from_it(project):
    results = hydrogeo.read_results(project / "results")
    if len(results.culverts):  # the first files lack some steps, and are computed again
        shutil.rmtree(project / "county")
        (project / "dem.tif").unlink()
    hydrogeo.write_report(results, project / "results")
    assert (project / "results/report.pdf").stat().st_size > 50_000
