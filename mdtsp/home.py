"""Where the files that lie outside the package are: the pages, the theme and the samples."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLED = _PACKAGE / "bundled"  # made by the wheel's build; see pyproject.toml

HOME = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parent
"""The folder that holds app.py, pages/, .streamlit/ and sample_instances/."""
