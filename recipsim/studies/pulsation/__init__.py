"""Pulsation by harmonic, against the limits of API 674, and the resonances behind it."""
