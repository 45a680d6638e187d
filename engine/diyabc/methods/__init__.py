"""The methods of choosing a scenario and estimating its parameters. See `registry.py`."""
