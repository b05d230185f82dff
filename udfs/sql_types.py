"""Shorthand for the types in a function's declaration."""

SPANS = "struct(onset_s double, duration_s double)[]"


def doubles(*names: str) -> str:
    """The fields of a struct of numbers."""
    return ", ".join(f"{name} double" for name in names)
