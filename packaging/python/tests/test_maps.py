import runpy
from pathlib import Path

import geopandas
import osmnx
import pytest
from conftest import ROOT
from shapely import LineString

import hdcarp

# A two-way main road with a bend, a one-way street back, and a two-way dead end.
TOWN = """<osm version="0.6">
<node id="1" lon="3.000" lat="55.000"/><node id="2" lon="3.004" lat="55.002"/><node id="3" lon="3.008" lat="55.000"/>
<node id="4" lon="3.004" lat="54.997"/><node id="5" lon="3.012" lat="55.000"/><node id="6" lon="2.996" lat="55.000"/>
<way id="10"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="name" v="High"/></way>
<way id="11"><nd ref="3"/><nd ref="4"/><nd ref="1"/><tag k="highway" v="tertiary"/><tag k="oneway" v="yes"/>
  <tag k="name" v="Mill"/><tag k="maxspeed" v="20"/></way>
<way id="12"><nd ref="3"/><nd ref="5"/><tag k="highway" v="residential"/><tag k="name" v="East"/></way>
<way id="13"><nd ref="1"/><nd ref="6"/><tag k="highway" v="residential"/><tag k="name" v="West"/></way>
</osm>"""


def streets_of(instance: hdcarp.Instance) -> dict[str, tuple[object, ...]]:
    def ends(arc: dict[str, object]) -> list[str]:
        nodes = [str(arc["from"]), str(arc["to"])]
        return sorted(nodes) if arc.get("two_way") else nodes

    arcs = instance.to_dict()["arcs"]
    assert len({arc["name"] for arc in arcs}) == len(arcs)
    return {arc["name"]: (ends(arc), arc.get("two_way"), arc["class"], round(arc["time"], 4)) for arc in arcs}


@pytest.mark.parametrize("is_projected", [False, True])
def test_a_graph_gives_the_streets_of_the_file_that_it_came_from(tmp_path: Path, is_projected: bool) -> None:
    (file := tmp_path / "town.osm").write_text(TOWN)
    graph = osmnx.graph_from_xml(file)
    instance = hdcarp.from_osmnx(osmnx.project_graph(graph) if is_projected else graph, depot=1)
    assert streets_of(instance) == streets_of(hdcarp.load(file, depot=1))


def test_a_graphs_own_attribute_can_set_the_class_of_each_direction(tmp_path: Path) -> None:
    (file := tmp_path / "town.osm").write_text(TOWN)
    graph = osmnx.graph_from_xml(file)
    graph.edges[3, 5, 0]["plough"], graph.edges[5, 3, 0]["plough"] = 1, 2
    arcs = hdcarp.from_osmnx(graph, class_field="plough").to_dict()["arcs"]
    tasks = {(str(arc["from"]), str(arc["to"]), arc["class"], arc.get("two_way")) for arc in arcs if arc.get("class")}
    assert tasks == {("3", "5", 1, None), ("5", "3", 2, None)}


def test_a_frame_in_feet_keeps_its_lengths_ids_and_classes() -> None:
    lines = [LineString([(700_000, 880_000 + step), (700_000, 885_280 + step)]) for step in (0, 5280)]
    columns = {"route": ["A", None], "surveyed": geopandas.pd.to_datetime(["2020-01-01", None])}
    frame = geopandas.GeoDataFrame(columns, geometry=lines, index=["north", "far"], crs="EPSG:2223")
    arcs = hdcarp.from_geodataframe(frame, class_field="route", class_map={"A": 2}).to_dict()["arcs"]
    assert [(arc["id"], arc.get("class")) for arc in arcs] == [("north", 2), ("far", None)]
    assert arcs[0]["demand"] == pytest.approx(1.609, rel=0.005)


def test_the_example_in_the_manual_writes_a_report(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    example = ROOT / "packaging" / "python" / "example.py"
    assert example.read_text() in (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(example))
    assert "Mill Road" in (tmp_path / "report.html").read_text(encoding="utf-8")
