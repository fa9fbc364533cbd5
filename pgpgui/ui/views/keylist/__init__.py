"""The keyring browser: search, the table, and the details of the selected key."""
