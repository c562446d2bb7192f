"""The one error that users are meant to see."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A request that cannot be read or cannot be done. The message gives the place, cause and fix."""

    def __init__(self, problem: str, place: tuple[str, ...] = ()) -> None:
        super().__init__(problem, place)
        self.problem = problem
        self.place = place

    def __str__(self) -> str:
        return f"{', '.join(self.place)}: {self.problem}" if self.place else self.problem


@contextmanager
def at_place(place: str) -> Iterator[None]:
    """Put `place` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        is_new = place and error.place[:1] != (place,)
        raise InputError(error.problem, (place, *error.place) if is_new else error.place) from None
