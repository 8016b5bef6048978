"""Values from the database as text, as CSV cells and in JSON's types."""

import json
import math
from datetime import date, time
from decimal import Decimal
from typing import Any

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def csv_cell(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else as_text(value)


def as_text(value: Any) -> str:
    if isinstance(value, bool | list | tuple | dict):
        return json.dumps(json_ready(value), ensure_ascii=False)
    return "" if value is None else str(value if is_number(value) else json_ready(value))


def json_ready(value: Any) -> Any:
    """The value in JSON's types. JSON has no NaN or infinity, so those become text."""
    match value:
        case float() | Decimal() if not math.isfinite(value):
            return str(value)
        case None | bool() | int() | float() | str():
            return value
        case Decimal():
            return int(value) if value == value.to_integral_value() else float(value)
        case dict():
            return {key: json_ready(item) for key, item in value.items()}
        case list() | tuple():
            return [json_ready(item) for item in value]
        case date() | time():
            return value.isoformat()
        case bytes():
            return f"\\x{value.hex()}"
    return str(value)
