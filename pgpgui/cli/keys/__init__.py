"""pgpgui-keys: the window's keyring, for scripts. Each module registers its subcommands."""
