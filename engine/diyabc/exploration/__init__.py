"""A look at the data before any model: principal components, F-statistics and odd samples."""
