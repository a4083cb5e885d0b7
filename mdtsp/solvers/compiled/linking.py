"""Optimising each entry once, as a whole.

Left to itself, Numba optimises every function and makes machine code of it, and does both again in
each caller. Kernels are never called from Python, so all but the last of that work is wasted.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class WholeProgramCompiler(Compiler):
    def compile_extra(self, func: Callable[..., Any]) -> Any:
        state: Any = self.state
        kind = _KernelLibrary if state.flags.no_cpython_wrapper else _EntryLibrary
        state.library = kind(state.targetctx.codegen(), func.__qualname__)
        state.library.enable_object_caching()
        return super().compile_extra(func)


class _KernelLibrary(JITCodeLibrary):
    """Code that is only linked into others, and so has no address."""

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda name, environment: None)

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _EntryLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        # A private function can lose its unused arguments: most of a tuple of arrays.
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)
