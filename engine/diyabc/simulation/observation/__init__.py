"""The kernels that turn simulated genes into what a data file holds."""
