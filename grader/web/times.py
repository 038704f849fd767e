"""Times as people type and read them: in the course's time zone, which is always named."""

from datetime import UTC, datetime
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


def spelled(time: datetime, zone: str, language: Language) -> str:
    """Such as "1 March 2027, 23:59 (Europe/Kyiv, UTC+02:00)"."""
    local = time.astimezone(ZoneInfo(zone))
    offset = f"{local:%z}".replace("-", "−")
    name = zone if zone == "UTC" else f"{zone.replace('_', ' ')}, UTC{offset[:3]}:{offset[3:5]}"
    month = language.entry("web.months")[local.month - 1]
    return f"{local.day} {month} {local.year}, {local:%H:%M} ({name})"
