"""The smallest vessel that keeps pulsation or a surge within limits."""
