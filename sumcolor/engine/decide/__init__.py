"""Deciding whether a threshold can be met: a lower bound, then a search for what meets it."""
