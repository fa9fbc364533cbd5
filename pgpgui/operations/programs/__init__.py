"""Working for other programs: git, pass and scripts."""
