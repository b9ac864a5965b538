"""Conjectures about instances: expressions or functions, tried on files, streams or families."""
