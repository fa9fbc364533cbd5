"""ASCII armor (RFC 9580 section 6, and the multi-part form of RFC 2440)."""
