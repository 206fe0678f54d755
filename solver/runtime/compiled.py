"""How inner loops are compiled and cached."""

import hashlib
import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, serialize
from platformdirs import user_cache_path

# Numba's own type hints leave out the settings that are needed here.
_config: Any = numba.config
_compile: Any = numba.njit

Function = TypeVar("Function", bound=Callable[..., Any])


def source_digest(solver: Path, engine: str) -> str:
    """A hash of all that an engine's compiled code is made from, in the package at `solver`.

    Numba notices changes only in a function's own file, not in those of the functions it calls.
    A package within the engine that has kernels counts whole, as it also holds their state.
    """
    sources = {path: path.read_bytes() for path in solver.rglob("*.py")}
    home = solver / "engines" / engine
    kernels = {path for path, source in sources.items() if __name__.encode() in source}
    users = {path for path in kernels if home in path.parents}
    packages = {path.parent for path in users} - {home}
    users |= {path for path in sources if path.parent in packages}
    shared = {
        solver / "runtime" / f"{name}.py" for name in ("compiled", "by_reference", "shifting")
    }
    users |= sources.keys() & {home / "graph" / "records.py", *shared}
    while True:
        text = b"".join(sources[path] for path in sorted(users))
        names = {at: ".".join(at.relative_to(solver).with_suffix("").parts) for at in kernels}
        if not (imported := {at for at in kernels - users if names[at].encode() in text}):
            return hashlib.sha256(text).hexdigest()[:16]
        users |= imported


@cache
def _digest(engine: str) -> str:
    return source_digest(Path(__file__).parents[1], engine)


_CACHE_FOLDER = str(_config.CACHE_DIR or user_cache_path("turnback"))


def kernel(function: Function) -> Function:
    """Compile a function that only compiled code calls.

    Kernels allocate nothing, so reference counting, which would dominate their time, is off.
    """
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = _compile(error_model="numpy", **options)(function)
    if template := getattr(compiled, "get_call_template", None):
        # Numba would compile a kernel anew for each constant that it is called with.
        compiled.get_call_template = lambda args, named: template(
            tuple(map(numba.types.unliteral, args)), named
        )
    return cast(Function, compiled)


def entry_point(function: Function) -> Function:
    """Compile a kernel that Python calls. It is cached on disk and lets other threads run."""
    options = {"_nrt": False, "nogil": True, "no_cfunc_wrapper": True}
    compiled = _compile(error_model="numpy", **options)(function)
    digest = _digest(function.__module__.removeprefix("solver.engines.").partition(".")[0])
    default, _config.CACHE_DIR = _config.CACHE_DIR, str(Path(_CACHE_FOLDER) / digest)
    try:
        compiled._cache = _Cache(function, digest)
    except (RuntimeError, OSError):  # nor can any of Numba's other folders be written
        _warn_not_cached()
    finally:
        _config.CACHE_DIR = default
    return cast(Function, compiled)


class _Checksummed(caching.CompileResultCacheImpl):
    """Damaged machine code would raise nothing, but end the process."""

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        data = serialize.dumps(super().reduce(compiled))
        return hashlib.sha256(data).digest(), data

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, data = stored
        if hashlib.sha256(data).digest() != checksum:
            raise ValueError("the cached code is damaged")
        return super().rebuild(context, pickle.loads(data))


class _Cache(caching.FunctionCache):
    """What cannot be loaded is compiled again, and what cannot be saved is still used."""

    _impl_class = _Checksummed

    def __init__(self, function: Callable[..., Any], digest: str) -> None:
        super().__init__(function)
        self._digest = digest

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling garbage can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:  # saving reads the index too
            _warn_not_cached()

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        # The folders that Numba falls back on are not named for the sources.
        return *super()._index_key(signature, codegen), self._digest


@cache
def _warn_not_cached() -> None:
    logging.getLogger(__name__).warning(
        "Compiled code cannot be kept in %s, so each start compiles it again. "
        "Delete that folder, or set NUMBA_CACHE_DIR to one that can be written.",
        _CACHE_FOLDER,
    )
