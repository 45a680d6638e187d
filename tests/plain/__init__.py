"""Slow, literal versions of docs/methods.md, to which the fast kernels are held."""
