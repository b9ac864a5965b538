"""Many runs at once: a pool of processes or a Dask cluster, and a journal to resume from."""
