"""A shapefile in a zip archive."""

import io
import re
import struct
import warnings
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

    # GDAL sees these parts alone, under a name of ours, so nothing else in the archive can direct it.
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as bare:
        for suffix in ("shp", "shx", "dbf", "cpg"):
            if f"{stem}.{suffix}" in members:
                bare.writestr(f"areas.{suffix}", part(suffix))
    content = packed.getvalue()

    def shapes() -> Shapes:
        outlines = _read(content, columns=[], force_2d=True, encoding="ISO-8859-1")[2]
        return np.asarray(shapely.from_wkb(outlines, on_invalid="fix"))

    try:
        # With no .cpg file GDAL takes text as Latin-1, though most such files are UTF-8.
        meta, _, _, columns = _read(content, read_geometry=False, encoding=None if part("cpg") else "UTF-8")
    except UnicodeDecodeError:
        report.note("The shapefile's text is in an older encoding than UTF-8. Check any names with accents.")
        meta, _, _, columns = _read(content, read_geometry=False, encoding="ISO-8859-1" if part("cpg") else None)
    table = pd.DataFrame(dict(zip(meta["fields"], columns, strict=True)))
    return Layer(table, shapes, re.sub(r"^\W+", "", part("prj").decode(errors="replace")).strip() or None)


def _read(content: bytes, **options: Any) -> Any:
    from pyogrio import raw

    with warnings.catch_warnings():
        # GDAL warns of faults, such as unclosed rings, that are mended later.
        warnings.simplefilter("ignore", RuntimeWarning)
        return raw.read(content, **options)
