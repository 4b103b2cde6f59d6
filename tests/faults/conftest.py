import pytest

from tests.faults.site import Site
from tests.faults.trial import Trial


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    return request.param


@pytest.fixture
def new_trial(tmp_path, request):
    """`new_trial(database, areas=1, **options of Site)`. The load starts with its `begin`."""

    def make(database, areas=1, **options):
        site = Site(tmp_path, database, **options)
        request.addfinalizer(site.stop)
        request.node.funcargs["site"] = site.stack  # so that a failure shows its log
        trial = Trial(site, areas)
        request.addfinalizer(trial.end)
        return trial

    return make
