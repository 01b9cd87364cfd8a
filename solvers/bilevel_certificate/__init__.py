"""The checker of certificates for general bilevel programs. `docs/bilevel-certificates.md` has
the format, and the proof that each rule is sound.

It computes with Python's integers and fractions alone, and uses no solver.
"""
