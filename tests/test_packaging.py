import ast
import re
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from pathlib import Path

import grimp
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
HEAVY = {"streamlit", "plotly", "numba", "pandas", "scipy", "dask", "openpyxl"}
SOLVERS = {"pulp", "highspy", "gurobipy", "elkai", "osrm"}
# Of dask, numba, jinja2 and pydantic, which choose their versions.
PARTS_OF_OTHERS = {"distributed", "llvmlite", "markupsafe", "pydantic-core"}


def by_name(lines):
    return {canonicalize_name(each.name): each for each in map(Requirement, lines)}


def imported_libraries(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_importing_mdtsp_loads_no_heavy_library():
    code = "import sys, mdtsp; mdtsp.generate(); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "mdtsp" in loaded
    assert not loaded & (HEAVY | SOLVERS)


def test_no_module_imports_itself_by_way_of_others():
    """Also through its own package, inside a function, or for type checking alone."""
    graph = grimp.build_graph("mdtsp", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules)


def test_requirements_pin_every_dependency_within_its_range():
    declared = by_name(PROJECT["dependencies"] + EXTRAS["lkh"] + EXTRAS["gurobi"] + EXTRAS["roads"])
    lines = re.findall(r"^\w.*", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    assert by_name(lines).keys() == declared.keys()
    for pin in map(Requirement, lines):
        (exact,) = pin.specifier
        assert exact.operator == "=="
        assert exact.version in declared[canonicalize_name(pin.name)].specifier


def test_every_imported_library_is_declared():
    sources = [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *(ROOT / "mdtsp").rglob("*.py")]
    imported = {library for path in sources for library in imported_libraries(path)}
    providers = packages_distributions() | {"osrm": ["osrm-bindings"]}  # absent on Python 3.11
    needed = {
        canonicalize_name(providers.get(library, [library])[0])
        for library in imported - sys.stdlib_module_names - {"mdtsp"}
    }
    declared = by_name(PROJECT["dependencies"] + [x for extra in EXTRAS.values() for x in extra])
    assert needed - declared.keys() <= PARTS_OF_OTHERS
