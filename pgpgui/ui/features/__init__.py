"""What the user can do, by subject. No subject imports another: they meet in the shell."""
