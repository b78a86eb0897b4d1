"""The three packages depend on each other in one direction."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from tests.everything import ROOT

BARRED = {
    "asp_lib": {"asp_book", "asp_tutor", "tools", "IPython", "ipywidgets", "matplotlib"},
    "asp_tutor": {"asp_book", "tools"},
    "asp_book": {"tools"},
    "tools": set(),
}


def trees(folder):
    paths = (p for p in (ROOT / folder).rglob("*.py") if "node_modules" not in p.parts)
    return [(path, ast.parse(path.read_bytes())) for path in paths]


def imported(tree):
    """Each name that a module imports, in full, with the name that it then has."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from ((start + alias.name, alias.asname or alias.name) for alias in node.names)


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


@pytest.mark.parametrize("folder", BARRED)
def test_imports_run_one_way_and_take_nothing_private(folder):
    for path, tree in trees(folder):
        names = dict(imported(tree))
        assert not {name.partition(".")[0] for name in names} & BARRED[folder], path
        assert not [name for name in names if any(map(is_private, name.split(".")))], path
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in names.values():
                assert not is_private(node.attr), f"{path}: {ast.unparse(node)}"


def test_no_two_modules_import_each_other_even_by_way_of_others():
    modules = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): tree
        for folder in BARRED
        for path, tree in trees(folder)
    }

    def needs(tree):
        names = [name for name, _ in imported(tree)]
        names += re.findall(r"import_module\('([\w.]+)'\)", ast.unparse(tree))
        return {name if name in modules else name.rpartition(".")[0] for name in names}

    graph = {module: needs(tree) - {module} for module, tree in modules.items()}
    TopologicalSorter(graph).prepare()  # raises, with the circle


def test_importing_the_subject_changes_nothing_and_loads_no_notebook_machinery():
    script = """import gc, sys, warnings
before = gc.get_threshold(), list(sys.meta_path), list(warnings.filters)
import asp_lib
assert (gc.get_threshold(), sys.meta_path, warnings.filters) == before
from asp_lib import design, nitrogen, symbols
assert not {"asp_book", "asp_tutor", "IPython", "matplotlib"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)
