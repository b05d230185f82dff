"""Finding moments among the times of stages, positions and events."""
