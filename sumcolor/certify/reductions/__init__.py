"""Checking a reduction, built in or a user's own: on one source, or in a campaign."""
