"""The hand calculation of a case, step by step."""
