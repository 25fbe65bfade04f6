"""Neighbours, matching and drawing, on shapes made here."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import shapely

from core import InputError
from core.files import _flat, read_boundaries

ROOK = [("a", "b"), ("a", "c"), ("b", "d"), ("c", "d")]


def areas(shapes, codes="abcd", names=None):
    features = [
        {"properties": {"code": code, "name": name}, "geometry": shapely.geometry.mapping(shape)}
        for shape, code, name in zip(shapes, codes, names or codes, strict=False)
    ]
    return read_boundaries(io.BytesIO(json.dumps({"features": features}).encode()))


def grid(gap=0.0):
    return [shapely.box(x, y, x + 1 - gap, y + 1 - gap) for y in (0, 1) for x in (0, 1)]


def drawn(boundaries):
    return np.array([shapely.geometry.shape(feature["geometry"]) for feature in boundaries.flat()["features"]])


@pytest.mark.parametrize("gap", [0, 1e-7, 0.001, 0.015, -0.005])
def test_sides_make_neighbours_and_corners_do_not(gap):
    boundaries = areas(grid(gap))
    assert boundaries.neighbours() == ROOK
    assert any("small gap" in note for note in boundaries.notes) == (gap != 0)


def test_a_strait_is_not_bridged():
    assert areas(grid(0.05)).neighbours() == []


def test_a_gap_between_two_tidy_halves():
    shapes = [shapely.box(x, y, x + 0.995, y + 1) for y in (0, 1) for x in (0, 1)]
    assert areas(shapes).neighbours() == ROOK


def test_borders_without_common_points_and_enclaves():
    inner = shapely.box(0.5, 1, 1, 2)
    shapes = [shapely.box(0, 0, 2, 3) - inner, shapely.box(2, 1, 3, 2), inner, shapely.box(9, 9, 10, 10)]
    assert areas(shapes).neighbours() == [("a", "b"), ("a", "c")]


def test_only():
    whole = areas(grid())
    whole.flat()
    part = whole.only(["d", "a", "b"])
    assert (part.codes, part.neighbours()) == (("a", "b", "d"), [("a", "b"), ("b", "d")])
    assert [feature["id"] for feature in part.flat()["features"]] == list(part.attributes.index) == ["a", "b", "d"]
    for codes in (["z"], []):
        with pytest.raises(InputError):
            whole.only(codes)


def test_match_mends_codes_and_lists_the_rest():
    values = pd.Series([1001, "1003.0", " e 06", "99", None, "01001"], index=[5, 5, 3, 2, 1, 0])
    match = areas(grid(), ["01001", "01003", "E06", "E07"]).match(values)
    assert match.codes.fillna("").tolist() == ["01001", "01003", "E06", "", "", "01001"]
    assert match.codes.index.equals(values.index)
    assert (match.unknown, match.without_data) == (("99",), ("E07",))
    assert "3 codes" in match.notes[0] and match.notes[1] == "1 row had no area code."


@pytest.mark.parametrize("dtype", ["float64", "Int64", "category"])
def test_match_takes_numbers(dtype):
    match = areas(grid(), ["01001", "01003"]).match(pd.Series([1003, None], dtype=dtype))
    assert match.codes.fillna("").tolist() == ["01003", ""]


def test_match_never_guesses_between_two_codes():
    match = areas(grid(), ["01", "001"]).match(pd.Series(["1", "001"]))
    assert (match.unknown, match.without_data) == (("1",), ("01",))


def test_match_falls_back_to_names_that_are_unique():
    boundaries = areas(grid(), names=["Brighton & Hove", "Ynys Môn", "Lee", "Lee"])
    match = boundaries.match(pd.Series(["brighton and hove", "Ynys Mon", "Lee"]))
    assert match.codes.fillna("").tolist() == ["a", "b", ""]
    assert "by name" in match.notes[0] and "'Lee'" in match.notes[1]
    assert boundaries.match(pd.Series(["a", "c", "Ynys Môn"])).unknown == ("Ynys Môn",)


def test_flat_is_centred_clockwise_and_true_to_shape():
    # At 60 degrees north, a degree of longitude is half as long as one of latitude.
    boundaries = areas([shapely.box(10, 59.95, 10.2, 60.05) - shapely.box(10.05, 59.97, 10.15, 60.03)])
    flat, (shape,) = boundaries.flat(), drawn(boundaries)
    assert flat["bbox"] == pytest.approx([-3, -3, 3, 3], abs=0.01)
    assert not shape.exterior.is_ccw and shape.interiors[0].is_ccw
    assert shape.contains(shapely.Point(flat["features"][0]["properties"]["point"]))
    assert json.loads(json.dumps(flat)) == flat and boundaries.flat() is flat


def test_the_antimeridian_splits_nothing():
    across = shapely.Polygon([(179, 1), (-179, 1), (-179, 2), (179, 2)])
    boundaries = areas([shapely.box(179, 0, 180, 1), shapely.box(-180, 0, -179, 1), across])
    assert boundaries.neighbours() == [("a", "b"), ("a", "c"), ("b", "c")]
    assert shapely.area(drawn(boundaries)) == pytest.approx([9, 9, 18], rel=0.01)


def test_simplifying_opens_no_gaps_and_loses_no_area(monkeypatch):
    monkeypatch.setattr(_flat, "_MOST_POINTS", 300)
    y = np.linspace(0, 1, 2000)
    border = np.column_stack([1 + 0.05 * np.sin(40 * y) + 0.002 * np.sin(900 * y), y]).tolist()
    halves = [shapely.Polygon([*border, (x, 1), (x, 0)]) for x in (0, 2)]
    islets = shapely.MultiPolygon([shapely.box(x, 1.1, x + 1e-7, 1.1 + 1e-7) for x in np.linspace(0, 2, 200)])
    shapes = drawn(areas([*halves, islets]))
    assert shapely.get_num_coordinates(shapes).sum() <= 300 and (shapely.area(shapes) > 0).all()
    whole = shapely.union_all(shapes[:2])
    assert whole.geom_type == "Polygon" and not whole.interiors
    assert whole.area == pytest.approx(shapely.area(shapes[:2]).sum())
