"""The reference table on disk: one folder of immutable shards for each scenario."""
