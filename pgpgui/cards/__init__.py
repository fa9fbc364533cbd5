"""OpenPGP cards over PC/SC. Sections are those of the card's specification, version 3.4."""
