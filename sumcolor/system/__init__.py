"""The process and its surroundings: signals, standard streams, cores and memory."""
