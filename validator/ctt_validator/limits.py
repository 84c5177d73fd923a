"""The largest input accepted."""

from ctt_validator.errors import InputError

FILE_BYTES = 64 * 2**20
NAME_LENGTH = 200
LIMITS = {
    "courses": 10_000,
    "lectures": 50_000,
    "rooms": 2_000,
    "curricula": 50_000,
    "days": 31,
    "timeslots a day": 60,
    "timetable rows": 100_000,
}
LARGEST_NUMBER = 1_000_000  # students, seats, sites, minimum days and daily loads
LARGEST_WEIGHT = 10_000
ENOUGH_SEATS = LARGEST_NUMBER  # of a room whose seats are not given


def check_limit(what: str, count: int) -> None:
    if count > LIMITS[what]:
        raise InputError(f"{count:,} {what} exceed the limit of {LIMITS[what]:,}")
