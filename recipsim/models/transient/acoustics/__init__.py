"""The linear acoustics of the piping: its response to a pump, and its natural frequencies."""
