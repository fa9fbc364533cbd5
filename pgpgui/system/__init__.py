"""What differs by system: safe files, locks, the keychain, proxies and desktop integration."""
