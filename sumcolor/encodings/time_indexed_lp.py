"""Lists as a sparse matrix."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from sumcolor.model.arrays import Ragged

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def incidence(family: Ragged, count: int) -> csr_array[np.float64]:
    """The 0/1 matrix with a row per list and a column per number below `count`."""
    from scipy.sparse import csr_array

    entries = np.ones(len(family.members)), family.members, family.offsets
    return csr_array(entries, shape=(len(family), count), copy=True)
