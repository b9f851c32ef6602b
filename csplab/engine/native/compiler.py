"""Compilation of kernels and of the functions inlined into them, and the time that it takes."""

import contextlib
import functools
import inspect
import logging
import re
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from numba.core import compiler, config, errors, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from csplab.engine.collector import collector_paused
from csplab.engine.native import cache
from csplab.engine.native.layout import StructType
from csplab.engine.native.pipeline import InlinedLibrary, Library, ShortPipeline, machine
from csplab.errors import InputError

JIT = not config.DISABLE_JIT
Function = TypeVar("Function", bound=Callable[..., Any])
_log = logging.getLogger("csplab.compiler")


class _PausedClock:
    """A clock of the whole process that stands still during compilation."""

    def __init__(self, source: Callable[[], float]) -> None:
        self._source = source
        self._state: tuple[float, float | None] = 0.0, None  # time left out; its reading if paused

    def __call__(self) -> float:
        now, (left_out, reading) = self._source(), self._state
        return now - left_out if reading is None else reading

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        earlier, reading = self._state, self()
        self._state = earlier[0], reading
        try:
            yield
        finally:
            self._state = self._source() - reading, earlier[1]


class CompileClock:
    """Time spent compiling and loading kernels, to be kept out of limits and reported times."""

    def __init__(self) -> None:
        self._thread = threading.local()
        self.wall_without = _PausedClock(time.monotonic)
        self.process_without = _PausedClock(time.process_time)

    def cpu_seconds(self) -> float:
        """The calling thread's total."""
        return getattr(self._thread, "seconds", 0.0)

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        with global_compiler_lock, self.wall_without.paused(), self.process_without.paused():
            start = time.thread_time()
            try:
                yield
            finally:
                self._thread.seconds = self.cpu_seconds() + time.thread_time() - start


compile_clock = CompileClock()


def _is_built_in(function: Callable[..., Any], args: Any) -> bool:
    """On a user's struct, one of our methods may call anything."""
    classes = [arg.layout.cls for arg in args if isinstance(arg, StructType)]
    return all(map(cache.is_built_in, [function, *classes]))


def _compile(function: Callable[..., Any], args: Any, result: Any, *, inline: bool) -> Any:
    flags = compiler.Flags()
    flags.nrt = False  # no reference counts, hence no allocation
    flags.error_model = "numpy"
    flags.no_cfunc_wrapper = True
    flags.release_gil = not inline
    flags.no_cpython_wrapper = flags.no_compile = inline
    flags.forceinline = inline and config.OPT > 0  # unoptimised, the copies only take time
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = (InlinedLibrary if inline else Library)(machine(), function.__qualname__)
    library.enable_object_caching()
    pipeline = ShortPipeline if _is_built_in(function, args) else compiler.Compiler
    try:
        code = compiler.compile_extra(
            typing, target, function, args, result, flags, {}, library, pipeline
        )
        if isinstance(code.signature.return_type, types.Optional):
            raise TypeError("it can end without returning a value")
        return code
    except (errors.NumbaError, errors.UnsupportedBytecodeError, RuntimeError, TypeError) as error:
        if cache.is_built_in(function):
            raise
        raise InputError(_complaint(function, error)) from error


def _complaint(function: Callable[..., Any], error: Exception) -> str:
    """One line on why a user's function does not compile; Numba writes hundreds."""
    code, lines = function.__code__, re.sub(r"\x1b\[\d+m", "", str(error)).splitlines()
    reason = next((line for line in lines if line and not line.startswith("Failed in")), "")
    reason = reason.replace("NRT required but not enabled", "it allocates, as a list does")
    line = getattr(getattr(error, "loc", None), "line", None) or code.co_firstlineno
    return f"cannot compile {function.__qualname__} in {code.co_filename}, line {line}: {reason}"


@functools.cache
def _announce() -> None:
    _log.info("Compiling the solver for this machine; later runs reuse the result.")


def kernel(function: Callable[..., Any], signature: Any, key: str | None) -> Any:
    """A function compiled on its own, through the disk cache unless `key` is None."""
    if key is None:
        with collector_paused():
            return _compile(function, signature.args, signature.return_type, inline=False)
    compiled = cache.load(key)
    if compiled is None:
        _announce()
        compiled = kernel(function, signature, None)
        cache.save(key, compiled)
    return compiled


@functools.cache
def _inlinable(function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    return _compile(function, args, None, inline=True)


def inlined_signature(function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    """Compile a function for inlining with these argument types, and give its signature."""
    compiled = _inlinable(function, tuple(map(types.unliteral, args)))
    return compiled.signature.replace(pysig=inspect.signature(function))


def call_inlined(
    function: Callable[..., Any], context: Any, builder: Any, signature: Any, args: Any
) -> Any:
    compiled = _inlinable(function, tuple(signature.args))
    context.add_linking_libs([compiled.library])
    return context.call_internal(builder, compiled.fndesc, signature, args)


def inlined(function: Function) -> Function:
    """Let kernels call a plain function, with positional arguments. Python still can."""

    class Call(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, args: tuple[Any, ...], keywords: Any) -> Any:
            return None if keywords else inlined_signature(function, args)

    infer_global(function, types.Function(Call))
    lower_builtin(function, types.VarArg(types.Any))(functools.partial(call_inlined, function))
    return function


def uncompiled(function: Function) -> Function:
    """Let kernels contain calls to a function that returns nothing, and compile them to nothing."""

    class Call(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, args: tuple[Any, ...], keywords: Any) -> Any:
            return types.none(*args)

    infer_global(function, types.Function(Call))
    lower_builtin(function, types.VarArg(types.Any))(lambda context, *_: context.get_dummy_value())
    return function
