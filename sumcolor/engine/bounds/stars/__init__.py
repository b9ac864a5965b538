"""The star bound on the edges of a forest, and the search for a coloring that meets it."""
