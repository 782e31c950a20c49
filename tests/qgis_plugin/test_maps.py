"""Loaded layers, and the atlas."""

import pytest
from helpers import add, change, column, load, named, plugin, run
from qgis.core import (
    QgsLayoutExporter,
    QgsLayoutItemLegend,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsProcessingException,
    QgsProject,
    QgsRenderContext,
)
from qgis.gui import QgsAttributeForm
from qgis.PyQt.QtCore import QCoreApplication, QEvent
from qgis.utils import iface


def legend_entries(layer):
    """The label of the symbol that each feature is drawn with."""
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    labels = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    renderer.startRender(context, layer.fields())
    entries = []
    for row in layer.getFeatures():
        context.expressionContext().setFeature(row)
        (key,) = set(renderer.legendKeysForFeature(row, context)) & set(labels)
        entries.append((row, labels[key]))
    renderer.stopRender(context)
    return entries


def cells(layout, name):
    table = layout.itemById(name).multiFrame()
    table.refreshAttributes()
    headings = [one.heading() for one in table.columns()]
    return [dict(zip(headings, row)) for row in table.contents()]


def test_the_sample_loads_with_the_dem_at_the_bottom():
    layers = load("sample", FOLDER="TEMPORARY_OUTPUT")
    assert list(layers) == ["Culverts", "Roads", "Soils", "Land cover", "DEM"]
    assert all(layer.isValid() for layer in layers.values())


def test_results_are_grouped_styled_and_labelled(site):
    outlets = add(site["OUTLETS"])
    outlets.startEditing()
    outlets.translateFeature(2, 1e5, 0)
    layers = load("peakflows", **{**site, "OUTLETS": outlets}, UNITS="us")
    assert list(layers)[:4] == ["Outlets", "Longest flow paths", "Streams", "Basins"]
    assert len(QgsProject.instance().layerTreeRoot().findLayers()) == len(layers) + 1
    for name in ("Outlets", "Basins"):
        assert layers[name].labelsEnabled()
        assert {"Area (ac)", "Q100 (cfs)", "Tc (min)"} <= {
            *layers[name].attributeAliases().values()
        }
    warned = {row["name"] for row in layers["Findings"].getFeatures() if row["severity"] != "note"}
    for row, entry in legend_entries(layers["Outlets"]):
        kind = "Outlet with a warning" if row["name"] in warned else "Outlet"
        assert entry == ("Outlet with no result" if row["name"] == "C-2" else kind)
    kinds = {entry for _, entry in legend_entries(layers["Longest flow paths"])}
    assert kinds == {"Sheet flow", "Shallow flow", "Channel flow"}


def test_a_value_typed_into_the_form_is_the_only_edit(site):
    basins = load("peakflows", **site)["Basins"]
    basins.startEditing()
    before = named(basins, "C-1")
    form = QgsAttributeForm(basins, before)
    form.changeAttribute("user_cn", 85)
    assert form.save()
    after = named(basins, "C-1")
    assert [name for name in basins.fields().names() if after[name] != before[name]] == ["user_cn"]


def test_the_atlas_has_a_page_with_the_results_of_each_basin(site, expected, tmp_path):
    outlets, odd = add(site["OUTLETS"]), "O'Neil [% 1+1 %] <b>"
    change(outlets, "C-4", "name", odd)
    earlier = load("peakflows", **site, RETURN_PERIODS="2")
    layers = load("peakflows", **{**site, "OUTLETS": outlets})
    name = run("atlas", BASINS=layers["Basins"])["LAYOUT"]
    layout = QgsProject.instance().layoutManager().layoutByName(name)
    kinds = {type(item) for item in layout.items()}
    assert {QgsLayoutItemLegend, QgsLayoutItemPicture, QgsLayoutItemScaleBar} <= kinds
    drawn = layout.itemById("map").layers()
    assert (layers["Outlets"] in drawn, outlets in drawn) == (True, True)
    assert earlier["Outlets"] not in drawn
    atlas = layout.atlas()
    atlas.beginRender()
    assert atlas.count() == 11
    for page, basin in enumerate(layers["Basins"].getFeatures()):
        atlas.seekTo(page)
        assert layout.itemById("title").currentText() == f"Drainage area {basin['name']}"
        assert f"Sheet {page + 1} of 11" in layout.itemById("title block").currentText()
        assert layout.itemById("map").extent().contains(basin.geometry().boundingBox())
        flow = expected["q100_m3s"][basin["name"].replace(odd, "C-4")]
        rows = cells(layout, "results")
        assert len(rows) == 6
        count = sum(
            (not row["name"] or row["name"] == basin["name"]) and row["severity"] == "warning"
            for row in layers["Findings"].getFeatures()
        )
        assert len(cells(layout, "findings")) == count
        assert f"values: {count}." in layout.itemById("warning count").currentText()
        assert float(rows[-1]["Flow (m³/s)"]) == float(f"{flow:.3g}")
    atlas.endRender()
    pdf, settings = tmp_path / "atlas.pdf", QgsLayoutExporter.PdfExportSettings()
    settings.dpi = 50
    QgsLayoutExporter.exportToPdf(atlas, str(pdf), settings)
    assert b"/Count 11" in pdf.read_bytes()


def test_the_menu_opens_the_atlas_and_a_saved_project_keeps_it(site, tmp_path):
    plugin().actions["atlas"].trigger()
    assert "no basins yet" in iface.messageBar().currentItem().text()
    load("peakflows", **site, FOLDER=str(tmp_path / "out"), OUTPUT=str(tmp_path / "flows.gpkg"))
    plugin().actions["atlas"].trigger()
    (designer,) = iface.openLayoutDesigners()
    designer.close()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    project, file = QgsProject.instance(), str(tmp_path / "project.qgz")
    assert project.write(file)
    assert project.read(file)
    (layout,) = project.layoutManager().layouts()
    assert layout.atlas().updateFeatures() == 11
    (outlets,) = project.mapLayersByName("Outlets")
    assert len(column(outlets)) == 11
    assert outlets.labelsEnabled()


def test_other_polygons_make_no_atlas(site):
    with pytest.raises(QgsProcessingException, match="Basins layer"):
        run("atlas", BASINS=add(site["SOILS"]))
