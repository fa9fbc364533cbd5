"""Changes that an owner makes to a key. Each takes an `Edit`, which signs them at its end."""
