"""Names for the array types that the solver passes around."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Reals: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
# Unsigned, so that compiled code skips its test for negative indices.
Indices: TypeAlias = NDArray[np.uint32]
# Unit numbers, as listed in the project, from the first position to the last.
Order: TypeAlias = NDArray[np.int64]
