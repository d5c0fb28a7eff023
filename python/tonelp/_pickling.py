"""The version of pickled models, solutions and bases. A later release must go on opening each earlier one."""

from dataclasses import fields
from typing import Any

FORMAT = 1


def stamped(**state: object) -> dict[str, Any]:
    return {"format": FORMAT, **state}


def opened(state: dict[str, Any]) -> dict[str, Any]:
    """The state without its stamp."""
    if state.get("format") != FORMAT:
        raise ValueError(f"this pickle has format {state.get('format')}, which this release of tonelp does not know")
    return {name: value for name, value in state.items() if name != "format"}


class Record:
    """A dataclass that is pickled by its fields' names, so that a field added later takes its default."""

    def __init_subclass__(cls) -> None:
        # A pickle names the module, and only this one is promised to stay.
        cls.__module__ = "tonelp"

    def __getstate__(self: Any) -> dict[str, Any]:
        return stamped(**{field.name: getattr(self, field.name) for field in fields(self)})

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        self.__init__(**opened(state))
