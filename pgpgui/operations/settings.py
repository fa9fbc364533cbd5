"""Changing the settings that `store.fields` declares."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pgpgui.operations.context import Context
from pgpgui.store.fields import Field

T = TypeVar("T")


def change_setting(context: Context, field: Field[T], value: T) -> None:
    change_settings(context, {field: value})


def change_settings(context: Context, values: Mapping[Field[Any], object]) -> None:
    """All or none."""
    with context.keyring.writing() as store:
        for setting, value in values.items():
            store.set_setting(setting, value)
