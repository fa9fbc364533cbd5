"""Changing one's own keys, and showing the parts of anyone's."""
