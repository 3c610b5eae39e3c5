"""Instances from GeoPandas and OSMnx. Each goes to one of the library's map readers, whose options all apply."""

import json
import math
from collections import defaultdict
from collections.abc import Mapping
from numbers import Integral
from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._instance import Instance, read

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from networkx import MultiDiGraph

Point = tuple[float, float]

# An edge that OSMnx has merged from several kinds of road counts as the first of them here.
_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "living_street")


def from_geodataframe(frame: "GeoDataFrame", **import_options: object) -> Instance:
    """Reads a frame of lines as a GeoJSON file, in any coordinate system. The index stands in for an `id` column."""
    if frame.crs is not None:
        frame = frame.to_crs("EPSG:4326")
    return read(frame.to_json(na="drop", default=str), import_options)


def from_osmnx(graph: "MultiDiGraph", **import_options: object) -> Instance:
    """Reads an OSMnx graph as OpenStreetMap data, with the edges' attributes as tags.

    Nodes keep their ids, and an arc's id is its edge's place in `graph.edges`. The two edges of a two-way street
    become one task.
    """
    for node, fields in graph.nodes(data=True):
        if not isinstance(node, Integral):
            raise InputError(f"node {node!r} is not an integer: use networkx.convert_node_labels_to_integers")
        if "x" not in fields or "y" not in fields:
            raise InputError(f"node {node} has no `x` and `y`")
    places = {int(node): (fields["x"], fields["y"]) for node, fields in graph.nodes(data=True)}
    ways = _ways(graph, places, str(import_options.get("class_field") or "highway"))
    # The points along an edge are nodes too, under ids that the graph does not use.
    next_id = max(places, default=0) + 1
    for way in ways:
        inner = dict(enumerate(way.pop("inner"), start=next_id))
        way["nodes"][1:1] = inner
        places |= inner
        next_id += len(inner)
    degrees = _in_degrees(list(places.values()), graph.graph.get("crs"))
    nodes = [{"type": "node", "id": node, "lon": x, "lat": y} for node, (x, y) in zip(places, degrees, strict=True)]
    return read(json.dumps({"elements": nodes + ways}), import_options)


def _ways(graph: "MultiDiGraph", places: dict[int, Point], class_field: str) -> list[dict[str, Any]]:
    """A way for each street. An edge that retraces an earlier one of the same class makes that one two-way."""
    ways = []
    unpaired: dict[object, list[dict[str, str]]] = defaultdict(list)
    for index, (tail, head, fields) in enumerate(graph.edges(data=True)):
        line = [point[:2] for point in fields["geometry"].coords] if "geometry" in fields else []
        if line and math.dist(line[0], places[tail]) > math.dist(line[-1], places[tail]):
            line.reverse()
        inner, tags = tuple(line[1:-1]), _tags(fields)
        if graph.is_directed() and fields.get("oneway") is not True:
            if opposites := unpaired[head, tail, inner[::-1], tags.get(class_field)]:
                opposites.pop()["oneway"] = "no"
                continue
            unpaired[tail, head, inner, tags.get(class_field)].append(tags)
        tags["oneway"] = "yes" if graph.is_directed() else "no"
        ways.append({"type": "way", "id": index, "nodes": [int(tail), int(head)], "inner": inner, "tags": tags})
    return ways


def _tags(fields: Mapping[str, Any]) -> dict[str, str]:
    """The graph itself says which way a street runs. An edge with no `highway` is an ordinary street."""
    tags = {"highway": "unclassified"}
    for name, value in fields.items():
        # A missing value that has been through pandas is NaN, which differs from itself.
        if name == "geometry" or name.startswith("oneway") or value is None or value != value:
            continue
        values = sorted(map(str, value)) if isinstance(value, list) else [str(value)]
        if name == "highway":
            values.sort(key=lambda road: (*_ROADS, road.removesuffix("_link")).index(road.removesuffix("_link")))
        if values:
            tags[name] = ";".join(values) if name == "maxspeed" else values[0]
    return tags


def _in_degrees(points: list[Point], crs: object) -> list[Point]:
    if crs is not None and str(crs).lower() != "epsg:4326":
        from pyproj import Transformer

        points = list(Transformer.from_crs(crs, "EPSG:4326", always_xy=True).itransform(points))
    return [(float(x), float(y)) for x, y in points]
