"""Pickles without a version name the private modules in which the classes once lived."""

import sys
from types import ModuleType
from typing import Any

_OLD_MODULES = ("_errors", "_forest", "_graph", "_result", "_witness")


class _OldModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name == "Claim":
            from treedepth._model.witness import Claim

            return Claim
        if not name[:1].isupper():
            raise AttributeError(name)
        return getattr(sys.modules["treedepth"], name)


def register_old_modules() -> None:
    for name in _OLD_MODULES:
        sys.modules.setdefault(f"treedepth.{name}", _OldModule(f"treedepth.{name}"))
