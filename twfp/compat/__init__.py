"""Keeps programs written against an earlier release working. An app that `table` names imports this package."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType

from twfp.compat.table import MOVED_MODULES, OLD_NAMES


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in MOVED_MODULES:
            return ModuleSpec(name, _Moved(name, ""))
        if name in OLD_NAMES and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _WithOldNames(name, spec.origin)
            return spec
        return None


class _Moved(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        # An import gives whatever stands in sys.modules when the loader returns.
        sys.modules[self.name] = import_module(MOVED_MODULES[self.name])


class _WithOldNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_old_name, self.name)
        vars(module).get("__all__", []).extend(OLD_NAMES[self.name])
        for name, place in OLD_NAMES[self.name].items():
            owner, dot, method = name.partition(".")
            if dot:
                setattr(getattr(module, owner), method, resolve_name(place))


def _old_name(module: str, name: str) -> object:
    if name not in OLD_NAMES[module]:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return resolve_name(OLD_NAMES[module][name])


sys.meta_path.insert(0, _Finder())
