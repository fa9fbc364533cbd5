"""Where each action and panel stands, by the name that its feature gave it."""

from pgpgui.language import tr
from pgpgui.ui.shell.actions import Menu

TOOLBAR = [
    ["new-key", "import"],
    ["encrypt", "sign", "open"],
    ["notepad", "clipboard-sign", "clipboard-verify"],
]

PANELS = [
    # The sections of a key's overview, from the top
    "jobs",
    "facts",
    "health",
    "revokers",
    "confirming",
    "last-backup",
    "housekeeping",
    # The tabs after the overview
    "user-ids",
    "subkeys",
    "trust",
]


def menus() -> list[Menu]:
    file = [
        ["new-key", "import", "look-up", "move-over"],
        ["encrypt", "encrypt-folder", "sign", "open", "notepad"],
        ["inspect"],
        ["settings", "quit"],
    ]
    share = [
        ["share-key"],
        ["publish-key", "write-wkd"],
        ["export-ssh", "export-subkeys"],
        ["export-minimal", "export-secret"],
    ]
    change = [
        ["change-expiry", "change-passphrase"],
        ["add-user-id", "add-photo", "add-subkey"],
        ["name-revoker", "save-revocation", "revoke-key"],
    ]
    key: list[list[str | Menu]] = [
        ["encrypt-to", "write-to"],
        ["copy-key", "copy-fingerprint", "export", "back-up-key", "move-to-card"],
        [Menu("share", tr("&Share"), share), "use-with", "refresh"],
        ["confirm-key", "owner-trust", "inspect-key"],
        [Menu("change", tr("&Change"), change)],
        ["note", "add-to-group", "default-signer", "disable", "enable"],
        ["delete"],
    ]
    keyring = [
        ["search"],
        ["groups", "cards"],
        ["back-up-keyring", "restore", "restore-paper"],
        ["refresh-all", "offline"],
        ["forget"],
    ]
    clipboard = [
        ["paste", "import-clipboard"],
        ["clipboard-encrypt", "clipboard-sign", "clipboard-decrypt", "clipboard-verify"],
    ]
    return [
        Menu("file", tr("&File"), file),
        Menu("key", tr("&Key"), key),  # Also the key table's context menu.
        Menu("keyring", tr("Key&ring"), keyring),
        Menu("clipboard", tr("&Clipboard"), clipboard),
        Menu("help", tr("&Help"), [["guide"], ["about"]]),
    ]
