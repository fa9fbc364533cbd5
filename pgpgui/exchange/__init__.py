"""Key servers, Web Key Directory, and GnuPG homes."""
