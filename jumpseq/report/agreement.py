from typing import Any

Agreement = Any


def read_agreement(*a: Any) -> None:
    return None
