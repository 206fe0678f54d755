"""Turnback without its user interface. `__init__.pyi` lists its public names.

Each is imported when it is first used, as some bring in SciPy, Numba, HiGHS or Pyomo.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
