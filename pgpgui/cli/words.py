"""The states of keys, as the commands name them to people."""

from pgpgui.language import tr_as


def status(value: str) -> str:
    return {
        "valid": tr_as("a key or user ID is", "valid"),
        "expired": tr_as("a key or user ID is", "expired"),
        "revoked": tr_as("a key or user ID is", "revoked"),
        "invalid": tr_as("a key or user ID is", "invalid"),
    }[value]


def validity(value: str) -> str:
    return {
        "unknown": tr_as("validity", "unknown"),
        "marginal": tr_as("validity", "marginal"),
        "full": tr_as("validity", "full"),
        "ultimate": tr_as("validity", "ultimate"),
    }[value]


def change(value: str) -> str:
    return {
        "new": tr_as("an imported key is", "new"),
        "updated": tr_as("an imported key is", "updated"),
        "unchanged": tr_as("an imported key is", "unchanged"),
        "refused": tr_as("an imported key is", "refused"),
    }[value]
