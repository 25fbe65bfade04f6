"""core stands alone: analysts import it with no dashboard, and an installed copy lives under another name."""

import ast
import subprocess
import sys
from pathlib import Path

import core

ROOT = Path(core.__file__).parent
SCIENTIFIC = {"numpy", "pandas", "scipy"}
DISPLAY = {"streamlit", "plotly", "matplotlib", "ui", "pages"}


def nodes(kind):
    return [
        (path.relative_to(ROOT), node)
        for path in ROOT.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, kind)
    ]


def packages_loaded_by(code):
    script = f"{code}\nimport sys\nprint(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT.parent, capture_output=True, text=True, check=True)
    return {name.partition(".")[0] for name in run.stdout.split()}


def test_absolute_imports_never_name_core_itself_or_the_display_layer():
    names = [alias.name for _, node in nodes(ast.Import) for alias in node.names]
    names += [node.module for _, node in nodes(ast.ImportFrom) if node.level == 0]
    packages = {name.partition(".")[0] for name in names}
    assert "numpy" in packages
    assert not packages & {"core", "burden_explorer", *DISPLAY}


def test_relative_imports_stay_inside_core():
    assert [path for path, node in nodes(ast.ImportFrom) if node.level > len(path.parts)] == []


def test_nothing_prints():
    assert [path for path, node in nodes(ast.Name) if node.id == "print"] == []


def test_no_dependency_brings_in_a_display_library():
    loaded = packages_loaded_by("from core import *")
    assert loaded >= SCIENTIFIC
    assert not loaded & DISPLAY


def test_summary_formulas_do_not_wait_for_the_scientific_libraries():
    assert not packages_loaded_by("import core; core.af.levin(prevalence=0.2, relative_risk=2)") & SCIENTIFIC
