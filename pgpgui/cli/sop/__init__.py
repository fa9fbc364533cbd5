"""pgpgui-sop: the Stateless OpenPGP command line (draft-dkg-openpgp-stateless-cli-16)."""
