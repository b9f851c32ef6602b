"""Numba's way from bytecode to machine code, without the steps that kernels do not need."""

import functools
from typing import Any

from numba.core import codegen, compiler, config, typed_passes, untyped_passes
from numba.core.compiler_machinery import PassManager

_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.IRLegalization,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
)


class ShortPipeline(compiler.CompilerBase):
    """For functions without closures, `with`, array expressions or branches on types."""

    def define_pipelines(self) -> list[Any]:
        passes = PassManager("nopython")
        for each in _PASSES:
            passes.add_pass(each)
        passes.finalize()
        return [passes]


class _Codegen(codegen.JITCPUCodegen):
    def _customize_tm_features(self) -> str:
        """Without AVX-512, with which kernels take a third longer on Skylake."""
        features: str = super()._customize_tm_features()
        return features.replace("+avx512", "-avx512").replace("+avx10", "-avx10")


@functools.cache
def machine() -> Any:
    """What generates the kernels' code, apart from that of any other user of Numba."""
    return _Codegen("csplab")


class Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """As Numba's, but without setting up passes for functions that are only declared.

        Under NUMBA_OPT=0 they still run, because what they remove costs more to assemble.
        """
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager(opt=max(1, config.OPT))
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        """In one round. Numba makes two, to prune reference counts between them."""
        builder = self._codegen._pass_builder()
        builder.getModulePassManager().run(self._final_module, builder)

    def finalize(self) -> None:
        """Link each callee once, after its callers: the linker takes only what is called."""
        callees_first: dict[Any, None] = {}

        def visit(libraries: list[Any]) -> None:
            for library in libraries:
                if library not in callees_first:
                    if isinstance(library, InlinedLibrary):
                        visit(library._linking_libraries)
                    callees_first[library] = None

        visit(self._linking_libraries)
        self._linking_libraries: list[Any] = list(reversed(callees_first))
        super().finalize()


class InlinedLibrary(Library):
    """Code that only ever runs inside a kernel, so it is linked and optimised only there."""

    def finalize(self) -> None:
        self._finalized = True
