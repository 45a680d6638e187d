"""The compiled simulator: from a draw of the priors to a finished row of statistics."""
