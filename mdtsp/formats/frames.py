"""Telling a DataFrame without importing pandas, which is slow."""

import sys
from typing import TYPE_CHECKING, Any, TypeAlias

from typing_extensions import TypeIs

if TYPE_CHECKING:
    from pandas import DataFrame

    Frame: TypeAlias = DataFrame
else:
    Frame = Any

FRAME_NAME = "DataFrame"  # in messages, where a file has its name


def is_frame(value: object) -> TypeIs[Frame]:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)
