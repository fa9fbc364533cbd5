"""pgpgui-gpg: the part of gpg's command line that git, pass and scripts use, on our keyring."""
