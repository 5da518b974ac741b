"""From a finished run to its results, verdict and warnings."""
