"""Read plant records, bench data and class rosters from CSV, TSV and xlsx files."""

from asp_lib.records.reader import read_records, summary
from asp_lib.records.roster import read_roster
from asp_lib.records.summaries import Summary

__all__ = ["Summary", "read_records", "read_roster", "summary"]
