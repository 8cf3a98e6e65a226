"""What the layer contracts in pyproject.toml do not see."""

from graphlib import TopologicalSorter
from importlib import import_module

import grimp
import pytest
from venues import ROOT

import matcher_fairseq
from matcher_fairseq.kernels.jit.cache import PARTS_WITH_KERNELS

RELEASED = {
    "adapter": "register",
    "adapter.registry": "register",
    "adapter.solvers": "FairRandomized FairSequence FairSequencePlus GRRR",
    "assignment": "Assignment",
    "auditing.audit": "Audit audit",
    "errors": "InputError SolverFailedError",
    "exception": "SolverException",
    "problem": "Problem",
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
    package = ROOT / "matcher_fairseq"
    marks = ("\n@kernel", "\n@long_kernel", "\n@step", "\n@inlined")
    parts = {
        path.relative_to(package).parts[0]
        for path in package.rglob("*.py")
        if any(mark in path.read_text("utf-8") for mark in marks)
    }
    assert parts | {"problem"} == set(PARTS_WITH_KERNELS)  # kernels call its `lot_of`
