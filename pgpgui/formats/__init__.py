"""File formats other than OpenPGP's own, read and written with no keyring."""
