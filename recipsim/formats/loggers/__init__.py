"""Recordings as loggers, oscilloscopes and acquisition programs save them."""
