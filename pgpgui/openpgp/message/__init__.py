"""Messages: streaming readers and writers, and the cleartext framework."""
