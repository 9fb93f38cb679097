import pytest
from django.db import connection, transaction

from core.containment import contained, each, in_turn
from logbook.log import record
from logbook.models import Entry


def test_every_item_is_acted_on_before_a_failure_is_raised():
    done = []
    with pytest.raises(ZeroDivisionError, match="It failed on int 0"):
        each([1, 0, 2], lambda number: done.append(2 // number))
    assert done == [2, 1]


def test_no_failure_hides_another():
    with pytest.raises(ExceptionGroup) as raised:
        in_turn(lambda: 1 / 0, lambda: {}["key"])
    assert [type(error) for error in raised.value.exceptions] == [ZeroDivisionError, KeyError]


def test_a_database_error_is_logged_and_leaves_the_surrounding_transaction_usable(db, caplog):
    with transaction.atomic():
        with contained("The extra"):
            record("undone", "")
            Entry.objects.create(action=None)
        record("kept", "")
    assert [entry.action for entry in Entry.objects.all()] == ["kept"]
    assert "The extra failed" in caplog.text


def test_a_failure_undoes_no_other_item_inside_a_transaction(db):
    with pytest.raises(ZeroDivisionError):
        in_turn(lambda: each([0, 1], lambda number: record("kept", 1 / number)))
    assert Entry.objects.count() == 1


def test_outside_a_transaction_none_is_begun(transactional_db):
    inside = []
    with contained("The extra"):
        inside.append(connection.in_atomic_block)
    in_turn(lambda: inside.append(connection.in_atomic_block))
    assert inside == [False, False]
