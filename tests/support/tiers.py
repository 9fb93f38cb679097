"""Which tests `./run test` leaves for `./run test --all`."""

import pytest

_SLOW_PARTS = {"browser", "postgres", "redis_server", "deploy"}
_DATABASE = {"db", "transactional_db", "live_server", "django_db_setup"}


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(config, items):
    for item in items:
        if _SLOW_PARTS.intersection(item.fixturenames) and not item.get_closest_marker("smoke"):
            item.add_marker("slow")
    if config.getoption("postgres"):  # a second pass tells nothing new about a test that has no database
        config.hook.pytest_deselected(items=[item for item in items if not _uses_database(item)])
        items[:] = filter(_uses_database, items)


def _uses_database(item):
    return item.get_closest_marker("django_db") or _DATABASE.intersection(item.fixturenames)
