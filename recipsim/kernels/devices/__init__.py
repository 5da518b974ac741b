"""The law of each device that has one of its own, for the solver in time."""
