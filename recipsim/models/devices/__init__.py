"""What each device does: in steady flow, in the solver in time, and in the results."""
