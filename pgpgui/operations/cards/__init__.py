"""Looking after OpenPGP cards, and putting keys on them."""
