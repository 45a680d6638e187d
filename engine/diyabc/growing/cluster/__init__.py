"""Simulating on a Dask cluster, and starting one through a batch system."""
