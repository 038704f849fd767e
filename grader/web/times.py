"""Times as people type and read them: in the course's time zone."""

from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from ..language.messages import Language

_AREAS = ("Africa/", "America/", "Asia/", "Atlantic/", "Australia/", "Europe/", "Indian/", "Pacific/")
_YEARS = range(2000, 2200)


@cache
def time_zones() -> list[str]:
    return ["UTC", *sorted(zone for zone in available_timezones() if zone.startswith(_AREAS))]


def typed_time(text: str, zone: str) -> datetime | None:
    """The value of a `datetime-local` box. Raises ValueError."""
    if not text.strip():
        return None
    time = datetime.fromisoformat(text.strip())
    if time.year not in _YEARS:
        raise ValueError(text)
    return in_zone(time, zone)


def in_zone(time: datetime, zone: str) -> datetime:
    """A time that names no zone is in the course's."""
    return (time if time.tzinfo else time.replace(tzinfo=ZoneInfo(zone))).astimezone(UTC)


def box_value(time: datetime | None, zone: str) -> str:
    return f"{time.astimezone(ZoneInfo(zone)):%Y-%m-%dT%H:%M}" if time else ""


def shifted(time: datetime, days: int, zone: str) -> datetime:
    """The same time on the clock, whether or not summer time has begun."""
    return (time.astimezone(ZoneInfo(zone)) + timedelta(days=days)).astimezone(UTC)


def spelled(time: datetime, zone: str, language: Language) -> str:
    """Such as "1 March 2027, 23:59"."""
    local = time.astimezone(ZoneInfo(zone))
    return f"{local.day} {language.entry('web.months')[local.month - 1]} {local.year}, {local:%H:%M}"


def with_zone(time: datetime, zone: str, language: Language) -> str:
    """For a deadline, which a student abroad must not misread. A zone's name is English, so only English has it."""
    offset = f"{time.astimezone(ZoneInfo(zone)):%z}".replace("-", "−")
    name = f"{zone.replace('_', ' ')}, " if language.code == "en" else ""
    return f"{spelled(time, zone, language)} ({zone if zone == 'UTC' else f'{name}UTC{offset[:3]}:{offset[3:5]}'})"
