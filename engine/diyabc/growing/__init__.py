"""Growing the reference table, on this machine's cores or on a cluster."""
