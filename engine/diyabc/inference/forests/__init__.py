"""Random forests: scenario choice (Pudlo et al. 2016) and parameters (Raynal et al. 2019)."""
