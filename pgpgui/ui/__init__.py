"""Private. The window: the only package that imports Qt, with one subpackage per feature."""
