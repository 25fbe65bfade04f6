import io

import pytest

from core import files, prepare


@pytest.fixture
def tidied():
    """Tidies a CSV file whose lines are parted by '|'."""

    def tidied(lines, kind="outcomes", **keywords):
        frame = files.read_table(io.BytesIO(lines.replace("|", "\n").encode())).frame
        return prepare.tidy(frame, kind=kind, **keywords)

    return tidied


@pytest.fixture
def answered():
    """The keywords of `tidy`, with an option passed back as the one that it names."""

    def answered(keywords, option):
        if option.argument == "add_over":
            return keywords | {"add_over": [*keywords.get("add_over", ()), *option.values]}
        return keywords | {option.argument: keywords.get(option.argument, {}) | {option.key: list(option.values)}}

    return answered
