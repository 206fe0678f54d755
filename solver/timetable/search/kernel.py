"""How the search's inner loops are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

# Numba's own type hints leave out the settings that are needed here.
_config: Any = numba.config
_compile: Any = numba.njit

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> str:
    # Numba notices changes only in a function's own file, not in those of the functions it calls.
    here = Path(__file__).parent
    sources = [*sorted(here.glob("*.py")), *sorted(here.parent.glob("graph/records.py"))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    return str(Path(_config.CACHE_DIR or user_cache_path("turnback")) / digest[:16])


_CACHE_FOLDER = _cache_folder()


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
    default, _config.CACHE_DIR = _config.CACHE_DIR, _CACHE_FOLDER
    try:
        options = {"_nrt": False, "nogil": True, "cache": True, "no_cfunc_wrapper": True}
        return cast(Function, _compile(error_model="numpy", **options)(function))
    finally:
        _config.CACHE_DIR = default


#
