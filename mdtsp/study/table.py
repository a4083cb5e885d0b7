"""A table of a study, with its title and note."""

import math
from typing import Any, NamedTuple

import pandas as pd


class Table(NamedTuple):
    name: str
    title: str
    note: str
    frame: pd.DataFrame
    digits: int = 2

    def as_text(self) -> pd.DataFrame:
        """The cells as they are printed."""

        def shown(cell: Any) -> str:
            if isinstance(cell, float):
                return "" if math.isnan(cell) else f"{cell:z.{self.digits}f}"
            return str(cell)

        return self.frame.astype(object).map(shown)

    def number_columns(self) -> list[bool]:
        return [pd.api.types.is_numeric_dtype(kind) for kind in self.frame.dtypes]
