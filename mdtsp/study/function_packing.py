"""Carrying a user's function to another process, which may be on another machine."""

import os
import pickle
import pkgutil
import sys
import sysconfig
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from mdtsp.problem import InputError
from mdtsp.problem.errors import quote
from mdtsp.study.method_names import Source

_PACKAGE = Path(__file__).parents[1]
_LOADING = "MDTSP_LOADING_FUNCTION"  # set in the environment while a user's module is imported


class PackedFunction(NamedTuple):
    """The ways to get a function, best first: its `reference`, then each of its `pickles`."""

    reference: str | None
    pickles: tuple[bytes, ...]
    folders: tuple[str, ...]  # where the user's modules are, the current folder first

    def unpack(self) -> Callable[..., Any]:
        """This imports and runs the user's code. If every way fails, raise the first error."""
        if self.reference:
            sys.path.insert(0, self.folders[0])
        sys.path += [folder for folder in self.folders if folder not in sys.path]
        ways: list[str | bytes] = [*filter(None, [self.reference]), *self.pickles]
        errors = []
        os.environ[_LOADING] = "1"
        try:
            for way in ways:
                try:
                    return pkgutil.resolve_name(way) if isinstance(way, str) else pickle.loads(way)
                except Exception as error:
                    errors.append(error)
        finally:
            os.environ.pop(_LOADING, None)
        raise errors[0]


def pack(name: str, source: Source) -> PackedFunction:
    if _LOADING in os.environ:  # each process would start another, without end
        raise InputError(
            'importing the module starts a study. Put that under: if __name__ == "__main__":'
        )
    folders = tuple(filter(is_users_path, map(os.path.abspath, sys.path)))
    if isinstance(source, str):
        return PackedFunction(source, (), (os.getcwd(), *folders))
    import cloudpickle

    try:
        usual = cloudpickle.dumps(source)
    except Exception as error:
        raise InputError(
            f"methods: {quote(name)} cannot be sent to another process ({error}). "
            "Create open files, locks and connections inside the function."
        ) from None
    pickles = tuple(dict.fromkeys([usual, *with_its_modules(source)]))
    return PackedFunction(None, pickles, folders)


def with_its_modules(function: Callable[..., Any]) -> tuple[bytes, ...]:
    """A pickle, if one can be made, for a process that cannot import the user's own modules."""
    import cloudpickle

    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for name, module in list(sys.modules.items())
        if isinstance(file := getattr(module, "__dict__", {}).get("__file__"), str)
        and file.endswith(".py")
        and is_users_path(file)
        and name == module.__name__
        and name not in registered
    ]
    try:
        with suppress(Exception):
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
            return (cloudpickle.dumps(function),)
        return ()
    finally:
        for module in modules:
            with suppress(ValueError):
                cloudpickle.unregister_pickle_by_value(module)


def is_users_path(path: str) -> bool:
    """Whether this is outside Python, the installed libraries and mdtsp."""
    place = Path(path)
    return not (
        {"site-packages", "dist-packages"} & set(place.parts)
        or place.is_relative_to(sysconfig.get_path("stdlib"))
        or place.is_relative_to(_PACKAGE)
    )
