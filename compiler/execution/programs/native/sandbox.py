"""One instance of a module in wasmtime. Its only import is the host, so it can reach nothing else."""

import signal
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import wasmtime
from wasmtime import _ffi

from cfc import tuning

from .layout import PAGE

_INTERRUPTS = (signal.SIGINT, signal.SIGTERM)


class StackExhausted(Exception):
    pass


@cache
def _engine(stack: int) -> wasmtime.Engine:
    config = wasmtime.Config()
    config.parallel_compilation = False
    config.max_wasm_stack = stack
    # wasmtime insists that this is no smaller, although it is not used, and its wrapper has no setter.
    _ffi.wasmtime_config_async_stack_size_set(config.ptr(), stack + PAGE)
    return wasmtime.Engine(config)


class Sandbox:
    """One that `is_deep` has room for the deepest recursion, on a thread of its own."""

    def __init__(self, text: str, host: Callable[[], None], *, is_deep: bool) -> None:
        self.is_deep = is_deep
        self.interrupts: list[int] = []
        engine = _engine(tuning.DEEP_STACK if is_deep else tuning.USUAL_STACK)
        self.store = wasmtime.Store(engine)
        function = wasmtime.Func(self.store, wasmtime.FuncType([], []), host)
        self.exports: Any = wasmtime.Instance(self.store, wasmtime.Module(engine, text), [function]).exports(self.store)
        self.views: dict[str, memoryview] = {}

    def memory(self, name: str, size: int) -> memoryview:
        """A view of at least `size` bytes. A memory never moves, so earlier views stay good."""
        if name not in self.views or len(self.views[name]) < size:
            memory = self.exports[name]
            if (missing := size - memory.data_len(self.store)) > 0:
                try:
                    memory.grow(self.store, missing // PAGE + 1)
                except wasmtime.WasmtimeError:
                    raise MemoryError from None
            self.views[name] = memoryview(memory.get_buffer_ptr(self.store)).cast("B")
        return self.views[name]

    def run(self) -> None:
        """Raises whatever the host raises.

        An exception on the way into the host would be lost, so Ctrl-C is held back until the host is running.
        """
        is_main = threading.current_thread() is threading.main_thread()
        held = [number for number in _INTERRUPTS if is_main and signal.getsignal(number) is signal.default_int_handler]
        for number in held:
            signal.signal(number, lambda number, _: self.interrupts.append(number))
        try:
            self._run_deep() if self.is_deep else self._run()
        finally:
            for number in held:
                signal.signal(number, signal.default_int_handler)
            self.check_interrupts()

    def check_interrupts(self) -> None:
        if self.interrupts:
            self.interrupts.clear()
            raise KeyboardInterrupt

    def _run_deep(self) -> None:
        raised: list[BaseException] = []

        def run() -> None:
            try:
                self._run()
            except BaseException as error:
                raised.append(error)

        usual = threading.stack_size(tuning.DEEP_STACK + tuning.USUAL_STACK)
        try:
            (thread := threading.Thread(target=run, daemon=True)).start()
        finally:
            threading.stack_size(usual)
        thread.join()
        if raised:
            raise raised.pop()

    def _run(self) -> None:
        try:
            self.exports["run"](self.store)
        except wasmtime.Trap as trap:
            assert trap.trap_code is wasmtime.TrapCode.STACK_OVERFLOW, trap.message
            raise StackExhausted from None
