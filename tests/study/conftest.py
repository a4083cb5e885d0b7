import pytest

from tests.study.support import plans, run_here, small_study


@pytest.fixture(scope="package")
def uninterrupted():
    """The plans of the small study, solved one after another in this process."""
    return plans(run_here(small_study()))
