"""The groups of samples that must each keep an amount."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import Flags, Floats, Indices, number_pairs, ratio, sums
from ..space.partition import Partition
from .samples import MeshSamples

_WHOLLY = 0.999


class ConservedGroups:
    """A group is an atom, or its part on one island. ``known`` says which zones have a total.

    The penalty is blind to an island's level. So where no known zone lies wholly on an island,
    each atom that reaches it gives it a share by mass, as a group of its own.
    """

    of_sample: Indices
    """The group of each sample. The other arrays have an entry for each group."""
    atom: Indices
    adrift: Flags
    """Whether it lies on such an island."""
    mass: Floats
    area: Floats
    share: Floats
    """Of its atom's mass."""

    def __init__(self, samples: MeshSamples, known: Flags) -> None:
        partition = samples.partition
        part, atom, island = number_pairs(samples.atom, samples.island)
        mass = sums(part, samples.mass, len(atom))
        shape = (partition.atom_count, int(island.max()) + 1)
        anchored = _anchored(partition, sparse.csr_matrix((mass, (atom, island)), shape), known)
        # The anchored islands all count as one, which is numbered 0.
        group, self.atom, place = number_pairs(atom, np.where(anchored[island], 0, island + 1))
        self.count = len(self.atom)
        self.adrift = place > 0
        self.of_sample = group[part]
        self.mass = sums(group, mass, self.count)
        self.area = sums(self.of_sample, samples.area, self.count)
        atom_mass = sums(self.atom, self.mass, partition.atom_count)
        self.share = ratio(self.mass, atom_mass[self.atom])


def _anchored(partition: Partition, mass: sparse.csr_matrix, known: Flags) -> Flags:
    """Which islands hold the whole of a known zone. ``mass`` is atoms x islands."""
    reach = sparse.coo_matrix(partition.from_atoms(mass))
    zone, island = reach.row, reach.col
    zone_mass = sums(zone, reach.data, partition.count)
    whole = (reach.data >= _WHOLLY * zone_mass[zone]) & (reach.data > 0)
    return sums(island, whole & known[zone], mass.shape[1]) > 0
