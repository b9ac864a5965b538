"""Campaigns: many trials of one algorithm against exact optima, in search of a violation."""
