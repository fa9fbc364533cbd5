"""What a user does, one function per verb, with progress, cancel and safe output."""
