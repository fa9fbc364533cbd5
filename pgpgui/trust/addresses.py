"""The e-mail addresses that a reader would see in a user ID."""

import re

_WORD = re.compile(r'[^\s<>()\[\],;:"\\]+')


def addresses_in(user_id: str) -> set[str]:
    """In any place and any case, so that an odd form does not hide one."""
    words = _WORD.findall(user_id.casefold())
    return {word.strip(".'") for word in words if "@" in word[1:-1]}
