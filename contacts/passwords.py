"""Asking someone who is signed in for their password again."""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contacts.access import StaffRequest

# Each wraps a try. The accounts app, which lies above this one, adds its limit on failed tries.
guards: list[Callable[[StaffRequest], AbstractContextManager[None]]] = []


def check_own(request: StaffRequest, password: str) -> None:
    with ExitStack() as guarded:
        for guard in guards:
            guarded.enter_context(guard(request))
        if not request.user.check_password(password):
            raise ValidationError(_("That is not your password."))
