"""Amounts moved between lattices, by exact overlap. Private: import from ``css_core``.

Positions on a lattice are (column, row), counted from its first corner. The core knows no CRS: the
way from one lattice to another is a function of positions.
"""
