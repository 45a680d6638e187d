"""Data from msprime that were made as real ones are, with and without the treatment."""
