"""From a reference table to conclusions: scenario choice and parameter estimates."""
