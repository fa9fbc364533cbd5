"""A desktop OpenPGP key manager with its own engine.

The stable interface is the four commands (docs/commands.md) and `__version__`.
Every module inside this package is private and may change in any release.
"""

__all__ = ["__version__"]
__version__ = "0.1.0"
