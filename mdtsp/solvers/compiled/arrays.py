"""Names for the types of array that kernels take."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Numbers = NDArray[np.int64]
Ints = NDArray[np.int32]
Indices = NDArray[np.uint32]  # unsigned, to spare the test for counting from the end
Records = NDArray[Any]  # a structured array
Record = Any  # one of its elements, passed by reference

signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)
