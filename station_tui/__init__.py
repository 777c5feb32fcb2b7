"""The terminal desk of a Chinese railway station duty officer."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Released import paths, and the package that each module is in now.
_MOVED = {
    "catalogue": "settings", "checklists": "guidance", "messages": "railway", "outcome_text": "guidance",
    "phrases": "guidance", "script": "cli",
}  # fmt: skip


class _OldPaths:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        return ModuleSpec(name, self) if package == __name__ and module in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, stand_in: ModuleType) -> None:
        module = stand_in.__name__.partition(".")[2]
        sys.modules[stand_in.__name__] = import_module(f"{__name__}.{_MOVED[module]}.{module}")


sys.meta_path.append(_OldPaths())
