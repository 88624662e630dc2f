import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support.cases import CASES

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=["glpk", "highs"])
def solver(request):
    return request.param


@pytest.fixture
def cases():
    """The folder of public cases, which is not part of this repository."""
    if not CASES.is_dir():
        # .ci/run sets this where it has seen the folder, so that a skip cannot pass unnoticed.
        end = pytest.fail if os.environ.get("GREYXL_REQUIRE_CASES") else pytest.skip
        end("the public cases are absent; set GREYXL_CASES to their folder")
    return CASES
