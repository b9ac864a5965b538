"""Lagrangian bounds for any demands: conflicts are dropped, and colors are priced instead."""
