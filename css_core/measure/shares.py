"""The shares of classes in the pixels of a lattice, carried onto the land of any cells."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, ratio
from ..space.tessellation import Tessellation


def land_shares(
    on_lattice: sparse.csr_matrix, cells: Tessellation, excluded: Flags
) -> sparse.csr_matrix:
    """Cells x classes: the share of each cell's land, from that of each position of its raster."""
    raster = cells.raster
    shares = _of_land(on_lattice[raster.flat], raster.land, excluded)
    if cells is raster:
        return shares
    by_class = shares.tocsc()
    columns = [
        sparse.csc_matrix(np.nan_to_num(cells.from_array(raster.to_array(own)))[:, None])
        for own in (by_class[:, rank].toarray().ravel() for rank in range(shares.shape[1]))
    ]
    return sparse.hstack(columns, format="csr")


def _of_land(shares: sparse.csr_matrix, land: Floats | None, excluded: Flags) -> sparse.csr_matrix:
    """The water in a shore cell is first taken to be what has no class, then what is excluded."""
    if land is None:
        return shares
    classed, barred = shares @ np.ones(len(excluded)), shares @ (excluded * 1.0)
    at_sea = np.clip(classed - land, 0, barred)
    on_land = shares - sparse.diags(ratio(at_sea, barred)) @ shares @ sparse.diags(excluded * 1.0)
    return (sparse.diags(1 / np.maximum(classed - at_sea, land)) @ on_land).tocsr()
