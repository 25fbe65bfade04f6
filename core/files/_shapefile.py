"""A shapefile in a zip archive."""

import io
import re
import struct
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely

from .._checks import InputError
from ._layer import Layer, Shapes, choose_layer
from ._report import Report, shortened

SIGNATURE = b"\x00\x00\x27\x0a"
ZIP_TOGETHER = "Put the .shp, .shx, .dbf and .prj files in one zip archive, and choose that."

_POLYGON_TYPES = (5, 15, 25)
_HEADER_BYTES, _INDEX_BYTES = 100, 8


def read_shapefile(archive: zipfile.ZipFile, members: Mapping[str, zipfile.ZipInfo], report: Report) -> Layer:
    """`members` is keyed by name in lower case."""
    sizes = {}
    for stem in (name.removesuffix(".shp") for name in members if name.endswith(".shp")):
        with archive.open(members[f"{stem}.shp"]) as file:
            header = file.read(_HEADER_BYTES)
        if not header.startswith(SIGNATURE):
            raise InputError(f"'{shortened(stem)}.shp' is not a shapefile. Download or export it again.")
        if struct.unpack_from("<i", header, 32)[0] in _POLYGON_TYPES:
            for needed in ("shx", "dbf"):
                if f"{stem}.{needed}" not in members:
                    raise InputError(f"The shapefile lacks its .{needed} file. {ZIP_TOGETHER}")
            sizes[stem] = (members[f"{stem}.shx"].file_size - _HEADER_BYTES) // _INDEX_BYTES
    stem = choose_layer(sizes, report)

    def part(suffix: str) -> bytes:
        return archive.read(members[f"{stem}.{suffix}"]) if f"{stem}.{suffix}" in members else b""

    def packed(*suffixes: str) -> bytes:
        # GDAL sees these parts alone, under a name of ours, so nothing else in the archive can direct it.
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as bare:
            for suffix in suffixes:
                if f"{stem}.{suffix}" in members:
                    bare.writestr(f"areas.{suffix}", part(suffix))
        return content.getvalue()

    def shapes() -> Shapes:
        outlines = _read(packed("shp", "shx"), force_2d=True)[2]
        return np.asarray(shapely.from_wkb(outlines, on_invalid="fix"))

    content = packed("shp", "shx", "dbf", "cpg")
    try:
        # With no .cpg file GDAL takes text as Latin-1, though most such files are UTF-8.
        meta, _, _, columns = _read(content, read_geometry=False, encoding=None if part("cpg") else "UTF-8")
    except UnicodeDecodeError:
        report.note("Names are not in UTF-8, and were read as Western European text. Check any with accents.")
        meta, _, _, columns = _read(content, read_geometry=False, encoding="ISO-8859-1")
    table = pd.DataFrame(dict(zip(meta["fields"], columns, strict=True)))
    return Layer(table, shapes, re.sub(r"^\W+", "", part("prj").decode(errors="replace")).strip() or None)


def _read(content: bytes, **options: Any) -> Any:
    from pyogrio import raw

    return raw.read(content, **options)
