"""Keeps a simulated table sound and its files few. Any number of processes may do so at once."""

import time
from contextlib import suppress

from diyabc.table.scenario_table import ScenarioTable
from diyabc.table.shards import (
    Damaged,
    Shard,
    distinct_runs,
    list_shards,
    stale_as_missing,
)

#: Shards smaller than this are merged, into ones of at most the second size.
_SMALL_BYTES, _MOST_BYTES = 8_000_000, 24_000_000
_ABANDONED_SECONDS = 600


def set_damaged_aside(table: ScenarioTable) -> list[Shard]:
    """Rename each damaged shard, so that its rows count as missing, and return those."""
    damaged = []
    for shard in list_shards(table.folder):
        with suppress(FileNotFoundError), stale_as_missing():
            if not shard.is_intact():
                shard.path.rename(shard.path.with_suffix(".damaged"))
                damaged.append(shard)
    for unfinished in table.folder.glob(".*.h5.*.tmp"):
        with suppress(OSError):
            if time.time() - unfinished.lstat().st_mtime > _ABANDONED_SECONDS:
                unfinished.unlink()
    return damaged


def merge_shards(table: ScenarioTable, fewest: int) -> None:
    """Join runs of `fewest` or more small shards, and any that overlap.

    A shard is removed only while another holds all its rows. Merging is never needed, so it
    gives way to a full disk and to other processes.
    """
    with suppress(OSError, Damaged):
        for group in _groups(table):
            rows = range(group[0].start, group[-1].stop)
            if len(group) >= fewest or sum(s.stop - s.start for s in group) > len(rows):
                table.store(rows.start, table.read(rows))
        shards = list_shards(table.folder)
        keepers = [shard for shard, _ in distinct_runs(shards)]
        for shard in set(shards) - set(keepers):
            if any(
                k.start <= shard.start and shard.stop <= k.stop and k.is_intact() for k in keepers
            ):
                shard.path.unlink()


def _groups(table: ScenarioTable) -> list[list[Shard]]:
    groups: list[list[Shard]] = []
    room = 0
    for shard, _ in distinct_runs(list_shards(table.folder)):
        size = shard.path.stat().st_size
        gap = shard.start - groups[-1][-1].stop if groups else 1
        if gap > 0 or (gap == 0 and size > min(room, _SMALL_BYTES)):
            groups.append([])
            room = _MOST_BYTES if size <= _SMALL_BYTES else 0
        groups[-1].append(shard)
        room -= size
    return groups
