import ast
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.installation import ROOT

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def pins(text):
    return dict(line.split("==") for line in text.splitlines() if line and not line.startswith("#"))


def test_requirements_pin_every_dependency_and_the_product_needs_only_the_first_part():
    everything = (ROOT / "requirements.txt").read_text()
    product = re.split(r"^# Only for development", everything, flags=re.M)[0]
    project = PYPROJECT["project"]
    for needs, pinned in [(project["dependencies"], product), (project["optional-dependencies"]["dev"], everything)]:
        for need in map(Requirement, needs):
            assert pins(pinned)[canonicalize_name(need.name)] in need.specifier


def imports_of(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_all_that_is_imported_is_pinned_and_the_product_imports_nothing_meant_for_development():
    everything = (ROOT / "requirements.txt").read_text()
    assert re.fullmatch(r"(([a-z0-9-]+==[\w.]+|#[^\n]*|)\n)+", everything)  # so no line names an index or an address
    product = everything.partition("# Only for development")[0]
    apps, others = PYPROJECT["tool"]["importlinter"]["root_packages"], ["tests", "benchmarks", "tools"]
    providers = packages_distributions()
    for folder in apps + others:
        pinned, ours = (pins(product), apps) if folder in apps else (pins(everything), apps + others)
        for name in set(imports_of(ROOT / folder)) - {*ours, *sys.stdlib_module_names}:
            assert pinned.keys() & map(canonicalize_name, providers.get(name, [])), f"{folder} imports {name}"


def test_the_wheel_holds_every_app_template_and_static_file(tmp_path):
    source = tmp_path / "source"
    apps = [path.parent for path in ROOT.glob("*/__init__.py") if path.parent.name not in ("tests", "benchmarks")]
    for app in [*apps, ROOT / "templates", ROOT / "static"]:
        shutil.copytree(app, source / app.name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    wanted = {path.relative_to(source).as_posix() for path in source.rglob("*") if path.is_file()}
    for path in [ROOT / "pyproject.toml", ROOT / "LICENSE", *ROOT.glob("README*")]:
        shutil.copy(path, source)

    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True)

    held = set(zipfile.ZipFile(next((source / "dist").glob("*.whl"))).namelist())
    assert wanted - held == set()
    assert {name.removesuffix(".po") + ".mo" for name in wanted if name.endswith(".po")} <= held
    assert any(name.endswith("licenses/LICENSE") for name in held)
