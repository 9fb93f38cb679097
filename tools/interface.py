"""What a release offers to programs, and whether the project still offers it.

python -m tools.interface > tests/twfp/releases/VERSION.txt     records it, at a release
python -m tools.interface tests/twfp/releases/VERSION.txt       lists what no longer holds, and fails if anything

The record has one line for each command, setting, route, part of the API and Python module.
"""

import ast
import inspect
import os
import re
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from enum import Enum
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import django
from django.core.management import BaseCommand, get_commands, load_command_class
from django.db.models import Model
from django.urls import URLResolver, get_resolver

APPS = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]["root_packages"]
NOT_FOR_PROGRAMS = re.compile(r"/(migrations|management|compat)/|/apps\.py$")
SETTING = re.compile(r'"((?:TWFP|TWILIO)_[A-Z_]+|DATABASE_URL|REDIS_URL)"')

Facts = dict[str, list[str]]  # a subject, such as "command serve", and what is true of it


def sources() -> list[Path]:
    return [path for app in APPS for path in sorted(Path(app).rglob("*.py"))]


def commands() -> Facts:
    """A flag that must be given is marked with "!", and an argument by position with its number."""
    facts: Facts = {}
    djangos_own = {"help", "version", *vars(BaseCommand().create_parser("twfp", "").parse_args([]))}
    for name, app in sorted(get_commands().items()):
        if app in APPS:
            words = facts[f"command {name}"] = []
            actions = load_command_class(app, name).create_parser("twfp", name)._actions
            places = iter(range(len(actions)))
            for action in actions:
                flags = action.option_strings or [f"#{next(places) + 1}"]
                if action.dest not in djangos_own:
                    words += [flag + "!" * action.required for flag in flags]
                    words += [f"{flags[-1]}={choice}" for choice in action.choices or ()]
    return facts


def settings() -> Facts:
    return {"settings": sorted({name for path in sources() for name in SETTING.findall(path.read_text("utf-8"))})}


def routes(resolver: URLResolver, prefix: str = "/", namespace: str = "") -> Facts:
    facts: Facts = {}
    for entry in resolver.url_patterns:
        address = prefix + str(entry.pattern)
        if isinstance(entry, URLResolver):
            for subject, names in routes(entry, address, f"{entry.namespace}:" if entry.namespace else "").items():
                facts.setdefault(subject, []).extend(names)
        else:
            facts.setdefault(f"route {address}", []).append(f"{namespace}{entry.name}")
    return facts


def api() -> Facts:
    schema = resolve_name("sop.api:api").get_openapi_schema()
    parts = {f"api {verb} {path}": part for path, verbs in schema["paths"].items() for verb, part in verbs.items()}
    parts |= {f"api schema {name}": part for name, part in schema["components"]["schemas"].items()}
    return {subject: sorted(set(_leaves(part))) for subject, part in parts.items()}


def _leaves(part: Any, path: str = "") -> Iterator[str]:
    if isinstance(part, dict):
        if "in" in part:
            yield f"{path}{part['name']}" + "!" * part["required"]
            path, part = f"{path}{part['name']}.", part["schema"] | {"in": part["in"]}
        for key, value in part.items():
            is_prose = key in ("title", "summary", "description", "operationId") and isinstance(value, str)
            yield from () if is_prose else _leaves(value, f"{path}{key}.")
    elif isinstance(part, list):
        for item in part:
            yield from _leaves(item, path)
    else:
        yield f"{path[:-1].removeprefix('properties.')}={str(part).rpartition('#/components/schemas/')[2]}".replace(
            " ", "_"
        )


def python_names() -> Facts:
    facts: Facts = {}
    for path in sources():
        if not NOT_FOR_PROGRAMS.search(path.as_posix()):
            module = import_module(".".join(path.with_suffix("").parts).removesuffix(".__init__"))
            names = [*_defined(ast.parse(path.read_text("utf-8")).body), *getattr(module, "__all__", ())]
            found = [(name, _find(module, name)) for name in dict.fromkeys(names)]
            facts[f"python {module.__name__}"] = [name + _signature(thing) for name, thing in found if thing is not ...]
    return facts


def _defined(body: list[ast.stmt], prefix: str = "") -> Iterator[str]:
    for node in body:
        match node:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name) | ast.AnnAssign(target=ast.Name(id=name)):
                names = [name]
            case ast.Assign(targets=targets):
                stored = [part for target in targets for part in getattr(target, "elts", [target])]
                names = [part.id for part in stored if isinstance(part, ast.Name)]
            case _:
                continue
        for name in names:
            if not name.startswith("_") and name not in ("logger", "Meta"):
                yield prefix + name
                yield from _defined(node.body, f"{prefix}{name}.") if isinstance(node, ast.ClassDef) else ()


def _find(module: object, dotted: str) -> Any:
    """The thing of that name, or `...` where there is none."""
    for name in dotted.split("."):
        module = getattr(module, name, ...)
    return module


def _signature(thing: Any) -> str:
    """Such as (a,b=,*,c), where "=" marks an argument that may be left out."""
    own_class = inspect.isclass(thing) and "__init__" in vars(thing) and not issubclass(thing, Model | Enum)
    if not (own_class or inspect.isroutine(thing)) or getattr(thing, "__module__", "").split(".")[0] not in APPS:
        return ""
    signature = inspect.signature(thing)
    bare = [
        part.replace(annotation=part.empty, default=part.empty if part.default is part.empty else 0)
        for part in signature.parameters.values()
    ]
    return str(inspect.Signature(bare)).replace("=0", "=").replace(" ", "")


def takes_every_call(old: str, new: str) -> bool:
    """Whether every call that fitted the signature `old` fits `new`."""
    before, after = (text.strip("()").split(",") for text in (old, new))
    by_place = [
        [part.rstrip("=") for part in re.split(r",?\*", ",".join(parts))[0].split(",") if part]
        for parts in (before, after)
    ]
    keeps_places = by_place[1][: len(by_place[0])] == by_place[0]
    keeps_names = all(part in after or f"{part}=" in after for part in before if part not in ("", "*"))
    needs_no_more = all(part in before or part.endswith("=") or part.startswith("*") for part in after if part)
    return keeps_places and keeps_names and needs_no_more


def _python_breaks(name: str, words: list[str]) -> Iterator[str]:
    try:
        module = import_module(name)
    except ImportError:
        yield "cannot be imported"
        return
    for word in words:
        dotted, bracket, rest = word.partition("(")
        if (thing := _find(module, dotted)) is ...:
            yield f"{dotted} is gone"
        elif bracket and not takes_every_call(bracket + rest, _signature(thing)):
            yield f"{word} is now {dotted}{_signature(thing)}"


def breaks(record: str, now: Facts) -> Iterator[str]:
    for line in record.splitlines():
        subject, _, rest = line.partition(" |")
        words = rest.split()
        if subject.startswith("python "):
            faults = list(_python_breaks(subject.removeprefix("python "), words))
        elif subject not in now:
            faults = ["is gone"]
        else:
            offered = {*now[subject], *(word + "!" for word in now[subject])}  # what was needed may become optional
            faults = [f"{word} is gone" for word in words if word not in offered]
            faults += [f"{word[:-1]} is now needed" for word in now[subject] if word[-1] == "!" and word not in words]
        yield from (f"{subject}: {fault}" for fault in faults)


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(DJANGO_SETTINGS_MODULE="twfp.settings", TWFP_HOME=home, TWFP_DEMO="1")  # for its routes
        django.setup()
        now = commands() | settings() | routes(get_resolver()) | api()
        if len(sys.argv) == 1:
            for subject, words in (now | python_names()).items():
                print(subject, "|", *words)
        elif found := [fault for name in sys.argv[1:] for fault in breaks(Path(name).read_text("utf-8"), now)]:
            sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
