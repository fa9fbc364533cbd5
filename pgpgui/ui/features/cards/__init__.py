"""OpenPGP cards: seeing them, their PINs, and putting keys on them."""
