"""The analyses that users run. `registry.py` lists them, and each module declares one."""
