"""Deciding (Δ/λ^L)·f(L) < 1 for a user's own formulas λ(Δ) and L(Δ), at every Δ in a range.

- `formula` bounds a formula's values on an interval of Δ in rational arithmetic.
- `closed_forms` finds exact values where no bounds can tell on which side of an integer they lie.
- `algebra` asks z3 about intervals on which λ takes too many values to visit.
- `decide` walks the range, and `result` reports what it found.
"""
