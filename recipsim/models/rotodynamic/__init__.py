"""The curves of centrifugal, mixed-flow and axial pumps, and their duty."""
