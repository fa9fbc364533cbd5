"""Who vouches for whom: pure functions over certificate views."""
