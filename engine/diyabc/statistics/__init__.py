"""Summary statistics: one catalogue, and the kernels that observed and simulated data share."""
