"""CP-SAT models: a Boolean per job and color, or an interval per job without preemption."""
