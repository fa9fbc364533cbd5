"""Sentences for people. Each is whole, and names its places: `tr("Saved {name}.", name=name)`."""


def tr(text: str, /, **values: object) -> str:
    return text.format(**values) if values else text


def tr_count(one: str, many: str, count: int, /, **values: object) -> str:
    """For a sentence that changes with a number, whose place is `{count}`."""
    return tr(one if count == 1 else many, count=count, **values)
