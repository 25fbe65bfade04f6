"""Files that cannot be read, options that make no sense, and the limits."""

import gzip
import io
import sys
import zipfile

import pandas as pd
import pytest

from core import InputError, files
from core.files import _limits, read_table


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def stata(frame):
    saved = io.BytesIO()
    frame.to_stata(saved, write_index=False, version=118)
    return saved.getvalue()


@pytest.fixture(params=["csv", "xlsx", "Stata", "Parquet"])
def small_table(request, xlsx):
    """Twenty rows and three columns."""
    frame = pd.DataFrame({name: range(20) for name in "abc"})
    return {
        "csv": lambda: frame.to_csv(index=False).encode(),
        "xlsx": lambda: xlsx(Data=[list(frame), *frame.to_numpy().tolist()]),
        "Stata": lambda: stata(frame),
        "Parquet": frame.to_parquet,
    }[request.param]()


def test_public_names():
    assert files.__all__ == ["Boundaries", "Match", "Question", "Table", "read_boundaries", "read_table"]


UNREADABLE = {
    "is empty": [b"", b" \n\n", b"\xef\xbb\xbf", b",,\n,,\n"],
    "no rows of data": [b"a,b\n", pd.DataFrame({"a": []}).to_parquet()],
    "PDF": [b"%PDF-1.7\n"],
    "picture": [b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff\xe0"],
    "web page": [b"<!DOCTYPE html><html>"],
    "JSON": [b'{"type": "Topology"}'],
    "office document": [zipped({"[Content_Types].xml": "", "word/document.xml": ""})],
    "holds 2 files": [zipped({"a.csv": "a", "b.csv": "b"})],
    "password": [b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le")],
    "damaged": [bytes(range(256)) * 9, b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b\x08", b"PAR1\x15", b"$FL2"],
    "not complete utf-16": ["a,b\n1,2".encode("utf-16")[:-1]],
}


@pytest.mark.parametrize("message", UNREADABLE)
def test_the_message_names_the_cause(read, message):
    for content in UNREADABLE[message]:
        with pytest.raises(InputError, match=message):
            read(content)


def test_sources_that_are_not_files(tmp_path):
    for source, message in [(tmp_path / "gone.csv", "no file"), (tmp_path, "folder"), (io.StringIO("a"), "binary")]:
        with pytest.raises(InputError, match=message):
            read_table(source)


@pytest.mark.parametrize(
    ("option", "value"), [("decimal", ";"), ("day_first", "yes"), ("header_row", 0), ("encoding", "rot13")]
)
def test_options_are_checked(read, option, value):
    with pytest.raises(InputError, match=f"{option} must be"):
        read("a,b\n1,2\n", **{option: value})


@pytest.mark.parametrize(("limit", "most"), [("MOST_ROWS", 19), ("MOST_COLUMNS", 2), ("MOST_BYTES", 100)])
def test_limits_hold_in_every_format(read, small_table, monkeypatch, limit, most):
    monkeypatch.setattr(_limits, limit, most)
    with pytest.raises(InputError, match="limit"):
        read(small_table)


def test_a_table_at_the_limits_is_read(read, small_table, monkeypatch):
    monkeypatch.setattr(_limits, "MOST_ROWS", 20)
    monkeypatch.setattr(_limits, "MOST_COLUMNS", 3)
    assert read(small_table).frame.shape == (20, 3)


def test_the_limits_as_stated(read):
    with pytest.raises(InputError, match="5,000,000 rows"):
        read(b"a\n" + b"1\n" * 5_002_000)
    with pytest.raises(InputError, match="2,001 columns, and the limit is 2,000"):
        read(",".join(["a"] * 2001) + "\n" + ",".join(["1"] * 2001))


def test_an_oversized_file_is_refused_unread():
    class Oversized(io.BytesIO):
        def seek(self, *_):
            return 201 * 2**20

    with pytest.raises(InputError, match="200 MB"):
        read_table(Oversized())


def test_the_limit_on_unpacked_size(read, xlsx, monkeypatch):
    monkeypatch.setattr(_limits, "MOST_UNPACKED_BYTES", 5000)
    text = b"a,b\n" + b"1,2\n" * 2000
    repeated = pd.DataFrame({"a": ["long label " * 20] * 100}).to_parquet()
    for content in (gzip.compress(text), zipped({"a.csv": text}), xlsx(Data=[["a"], [1]]), repeated):
        with pytest.raises(InputError, match="unpacks to more than"):
            read(content)


def test_damage_anywhere_gives_a_table_or_a_message_and_no_output(read, small_table, rng, capfd):
    # Each reading of a Stata file starts a process.
    for position in rng.integers(len(small_table), size=1 if small_table.startswith(b"<stata") else 15):
        for content in (small_table[:position], small_table[:position] + b"\xff" + small_table[position + 1 :]):
            try:
                assert len(read(content).frame) > 0
            except InputError as error:
                assert str(error).endswith(".")
    assert capfd.readouterr() == ("", "")


def test_an_upload_opens_no_file(read, small_table):
    read(small_table)  # loads the format's library
    opened, listening = [], True
    sys.addaudithook(lambda event, details: listening and event == "open" and opened.append(details[0]))
    read(small_table)
    listening = False
    # Pipes are opened by number.
    assert [name for name in opened if not isinstance(name, int)] == []
