"""Bringing projects and numbers in from other programs, and taking them out."""
