"""Setting the engine up, cancelling it, and doing without it."""

import os
import sys

import processing
import pytest
import qgis.utils
from helpers import ENGINE_PYTHON, Log, column, plugin, processes_naming, run, wait_for
from hydrogeo_qgis.runner import PYTHON_SETTING, private_folder
from qgis.core import QgsProcessingException, QgsSettings


@pytest.fixture
def _no_engine(monkeypatch):
    monkeypatch.delenv("HYDROGEO_PYTHON")
    yield
    QgsSettings().remove(PYTHON_SETTING)


class CancelAt(Log):
    def __init__(self, step, marker):
        super().__init__()
        self.step, self.marker, self.was_running = step, marker, False

    def setProgressText(self, text):
        self.steps.append(text)
        self.pushConsoleInfo("")

    def pushConsoleInfo(self, text):
        if self.steps[-1] == self.step and processes_naming(self.marker):
            self.was_running = True
            self.cancel()


def test_cancel_stops_the_child_and_writes_nothing(site, tmp_path):
    log = CancelAt("Reading the DEM", tmp_path / "out")
    with pytest.raises(QgsProcessingException):
        run("peakflows", log, **site, FOLDER=str(tmp_path / "out"))
    assert log.was_running
    assert not processes_naming(tmp_path / "out")
    assert not list(tmp_path.glob("out/*"))


def test_unloading_the_plugin_ends_its_runs(site, tmp_path):
    given = {**site, "FOLDER": str(tmp_path / "out")}
    dialog = processing.createAlgorithmDialog("hydrogeo:peakflows", given)
    dialog.show()
    dialog.runButton().click()
    wait_for(lambda: processes_naming(tmp_path / "out"))
    qgis.utils.reloadPlugin("hydrogeo_qgis")
    assert not processes_naming(tmp_path / "out")
    assert not dialog.isVisible()


@pytest.mark.usefixtures("_no_engine")
def test_without_an_engine_the_plugin_loads_and_says_what_to_do(site):
    qgis.utils.reloadPlugin("hydrogeo_qgis")
    assert "must be set up" in qgis.utils.iface.messageBar().currentItem().text()
    with pytest.raises(QgsProcessingException, match="Set up the engine"):
        run("peakflows", **site)
    plugin().actions["click"].trigger()
    assert "Set up the engine" in plugin().dock.status.text()


@pytest.mark.usefixtures("_no_engine")
@pytest.mark.parametrize("script", [None, "exit 0", f'exec {ENGINE_PYTHON} -S "$@"'])
def test_a_broken_engine_is_named_with_the_remedy(site, script, tmp_path):
    """One that is gone, one that is no Python, and one without its libraries."""
    python = tmp_path / "python"
    if script:
        python.write_text(f"#!/bin/sh\n{script}\n")
        python.chmod(0o755)
    QgsSettings().setValue(PYTHON_SETTING, str(python))
    with pytest.raises(QgsProcessingException, match=f"does not run with {python}. Use Plugins"):
        run("peakflows", **site)
    plugin().actions["click"].trigger()
    wait_for(lambda: "does not run with" in plugin().dock.status.text())
    QgsSettings().remove(PYTHON_SETTING)
    with pytest.raises(QgsProcessingException, match="failed"):
        run("setup", PYTHON=str(python))
    assert not QgsSettings().value(PYTHON_SETTING)


@pytest.mark.usefixtures("_no_engine")
def test_an_existing_environment_can_be_named(site, expected):
    run("setup", PYTHON=ENGINE_PYTHON)
    assert column(run("peakflows", **site)["OUTPUT"]) == pytest.approx(expected["q100_m3s"])


@pytest.mark.skipif(
    not os.environ.get("HYDROGEO_REQUIRE_QGIS"), reason="It downloads: set HYDROGEO_REQUIRE_QGIS=1"
)
@pytest.mark.usefixtures("_no_engine")
def test_set_up_from_nothing_after_a_cancelled_try(site, expected, monkeypatch):
    monkeypatch.setenv("PIP_COMPILE", "0")  # most of what is installed is never imported
    before = dict(os.environ), list(sys.path)
    log = CancelAt("Downloading libraries", private_folder())
    with pytest.raises(QgsProcessingException):
        run("setup", log)
    assert log.was_running
    assert not processes_naming(private_folder())
    with pytest.raises(QgsProcessingException, match="not set up"):
        run("peakflows", **site)
    assert run("setup")["INTERPRETER"].startswith(str(private_folder()))
    assert column(run("peakflows", **site)["OUTPUT"]) == pytest.approx(expected["q100_m3s"])
    assert (dict(os.environ), list(sys.path)) == before
