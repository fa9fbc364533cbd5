"""The OpenPGP format: no Qt, no paths, no network; the time is passed in."""
