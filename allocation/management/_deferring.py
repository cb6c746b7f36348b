"""Leaves a library's module unloaded until something in it is used.

Libraries load much that a short command never touches: SciPy's graph routines bring in all of
its linear algebra, and NumPy's Fortran compiler. `importlib.util.LazyLoader` cannot help, as
`from module import name` and the import of a submodule both wake it.
"""

import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

_loading = threading.RLock()


def defer(modules: Mapping[str, Sequence[str]]) -> None:
    """With each module come the names that others import from it only to call them later.

    Any other name loads the module, so a library that changes is at worst slower to start.
    """
    sys.meta_path.insert(0, _Finder(modules))


class _Finder:
    def __init__(self, modules: Mapping[str, Sequence[str]]) -> None:
        self._modules = modules

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in self._modules else None
        if not spec or not isinstance(spec.loader, SourceFileLoader):
            return None
        spec.loader = _Loader(name, spec.loader.path, self._modules[name])
        return spec


class _Loader(SourceFileLoader):
    def __init__(self, name: str, path: str, callables: Sequence[str]) -> None:
        super().__init__(name, path)
        self._callables, self._has_begun = callables, False

    def exec_module(self, module: ModuleType) -> None:
        def missing(name: str) -> Any:
            # The import system asks every module whether it is a package.
            if name != "__path__":
                self._load(module)
            if name not in vars(module):
                raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
            return vars(module)[name]

        def stand_in(name: str) -> Callable[..., Any]:
            return lambda *arguments, **keywords: missing(name)(*arguments, **keywords)

        vars(module).update({name: stand_in(name) for name in self._callables}, __getattr__=missing)

    def _load(self, module: ModuleType) -> None:
        with _loading:
            if not self._has_begun:
                self._has_begun = True
                for name in self._callables:
                    del vars(module)[name]
                super().exec_module(module)
