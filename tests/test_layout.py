"""What the layer contracts in pyproject.toml do not see."""

import ast
import re
from graphlib import TopologicalSorter
from importlib import import_module

import grimp
import pytest
from venues import ROOT

import matcher_fairseq
from matcher_fairseq.kernels.cache import PARTS_WITH_KERNELS
from matcher_fairseq.solvers.table import SOLVERS

PACKAGE = ROOT / "matcher_fairseq"
RELEASED = {
    "adapter": "register",
    "adapter.registry": "register",
    "adapter.solvers": "FairRandomized FairSequence FairSequencePlus GRRR",
    "assignment": "Assignment",
    "auditing.audit": "Audit audit",
    "errors": "InputError SolverFailedError",
    "exception": "SolverException",
    "problem": "Problem",
    "reading": "read_conference read_problem",
    "solvers.general": "PickingState picking_sequence",
    "solvers.guarantee": "estimate_guarantee",
    "solvers.partial": "Picks grrr rrr wrp",
    "solvers.run": "solve",
}


@pytest.fixture(scope="module")
def imports():
    graph = grimp.build_graph("matcher_fairseq", cache_dir=None)
    return {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}


@pytest.mark.parametrize("module", RELEASED)
def test_public_names_stay_in_the_modules_where_they_were_released(module):
    for name in RELEASED[module].split():
        owner = matcher_fairseq.adapter if name == "register" else matcher_fairseq
        assert getattr(import_module(f"matcher_fairseq.{module}"), name) is getattr(owner, name)


def test_no_package_is_in_a_circle_with_its_own_modules(imports):
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 100


def test_the_caches_key_covers_every_kernel():
    marks = ("\n@kernel", "\n@long_kernel", "\n@compiled", "\n@inlined")
    parts = {
        path.relative_to(PACKAGE).parts[0]
        for path in PACKAGE.rglob("*.py")
        if any(mark in path.read_text("utf-8") for mark in marks)
    }
    assert parts | {"problem"} == set(PARTS_WITH_KERNELS)  # kernels call its `lot_of`


@pytest.fixture(scope="module")
def nodes():
    """Each node of each module's syntax tree, with that module's path within the package."""
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        within = path.relative_to(PACKAGE)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            found.append((within, node))
    return found


def is_text(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def test_no_code_compares_with_a_solvers_name(nodes):
    found = []
    for path, node in nodes:
        if isinstance(node, ast.Compare):
            texts = {part.value for part in ast.walk(node) if is_text(part)}
            if texts & set(SOLVERS):
                found.append(f"{path}:{node.lineno}")
    assert found == []


def test_only_its_own_module_names_a_conference_system():
    found = []
    for path in sorted((PACKAGE / "sources").rglob("*.py")):
        is_generic = "systems" not in path.relative_to(PACKAGE).parts or path.stem == "export"
        if is_generic and re.search(
            r"(?i)hotcrp|easychair|softconf|\bcmt|pretalx", path.read_text("utf-8")
        ):
            found.append(path.name)
    assert found == []


def test_what_a_solver_or_an_audit_can_say_names_no_flag(nodes):
    about_settings = ("cli", "runs", "venue", "sources", "conference", "settings")
    found = []
    for path, node in nodes:
        if path.parts[0] in about_settings or path.name == "front_ends.py":
            continue
        if is_text(node) and re.search(r"(?<!`worker )--[a-z]", node.value):
            found.append(f"{path}:{node.lineno}")
    assert found == []
