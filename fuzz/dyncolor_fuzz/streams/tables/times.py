"""Timestamps as exact numbers. Dates count in seconds."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Final

from dyncolor_fuzz.streams.errors import BadValue, quote
from dyncolor_fuzz.streams.options import Options
from dyncolor_fuzz.streams.stream import Time

UNIX_TIME: Final = 10**8
"""The least number that is taken for a Unix time (1973). Weights and most ids are smaller."""
_MONTHS: Final = tuple(re.findall("...", "janfebmaraprmayjunjulaugsepoctnovdec"))
_MONTH: Final = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}\.?"
_CLOCK: Final = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,12}))?)?"
    r"\s?(?P<half>[ap]m)?\s?(?:z|utc|gmt)?"
    r"(?:(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?"
)
_DAYS: Final = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<first>\d\d?)(?P<mark>[-/.])(?P<next>\d\d?)[-/.](?P<year>\d{4}|\d\d)",
    rf"(?P<day>\d\d?)\.?[- ](?P<month>{_MONTH}),?[- ](?P<year>\d{{4}}|\d\d)",
    rf"(?P<month>{_MONTH}) (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_DATES: Final = [
    re.compile(rf"(?:[a-z]{{3,9}},? )??{day}(?:(?:t|,? {{1,2}}){_CLOCK})?", re.IGNORECASE)
    for day in _DAYS
]
_PLAIN_ISO: Final = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\dZ?)?")
"""The commonest dates, which the standard library reads several times faster."""
_CLOCK_ALONE: Final = re.compile(_CLOCK, re.IGNORECASE)
_DECIMAL: Final = re.compile(
    r"[-+]?(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?"
)
_GROUPED: Final = re.compile(
    r"[0-9]{1,3}(?:(?:,[0-9]{3}){2,6}|(?:[\s'’][0-9]{3}){1,6})(?:\.[0-9]+)?"
)
_COMPACT_DATE: Final = re.compile(
    r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\d{6})?"
)
_OTHER_UNIT: Final = re.compile(
    r"date|day|week|month|year|hour|minute|milli|(?<![a-z])(?:ms|min)(?![a-z])", re.IGNORECASE
)
_SERIAL_DAYS: Final = (20_000, 60_000)
"""What a spreadsheet stores for the dates from 1954 to 2064."""
_EPOCH: Final = datetime(1970, 1, 1, tzinfo=UTC)


def _match(field: str) -> dict[str, str | None] | None:
    if len(field) > 64 or field.isdigit():
        return None
    for pattern in (*_DATES, _CLOCK_ALONE):
        if found := pattern.fullmatch(field):
            return found.groupdict()
    return None


def is_date(field: str) -> bool:
    return _match(field) is not None


def is_clock(field: str) -> bool:
    return _CLOCK_ALONE.fullmatch(field) is not None


def parse_number(field: str) -> Time:
    """
    >>> parse_number("12"), parse_number("0,25"), parse_number("1,082,008,561")
    (12, Decimal('0.25'), 1082008561)
    """
    if field.isdigit() and field.isascii() and len(field) <= 30:
        return int(field)
    text = field.strip().replace("−", "-")
    if _GROUPED.fullmatch(text):
        text = re.sub(r"[^0-9.]", "", text)
    elif re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        raise BadValue(
            f"the comma in the time {quote(text)} could mark thousands or decimals: save the "
            f"column without it"
        )
    text = text.replace(",", ".")
    if not _DECIMAL.fullmatch(text):
        raise BadValue(
            f"expected a number for the time, found {quote(field)}. Name the time's column with "
            f"--columns, or give its pattern with --date-format."
        )
    value = Decimal(text)
    return int(value) if value == int(value) else value


def parse_date(field: str, day_first: bool | None = None) -> Time:
    """Seconds since 1970. A date without a zone is in UTC.

    >>> parse_date("1970-01-02T01:00+01:00"), parse_date("2/1/1970 12:00 AM", day_first=True)
    (86400, 86400)
    """
    if _PLAIN_ISO.fullmatch(field):
        with suppress(ValueError):
            return _seconds(datetime.fromisoformat(field))
    parts = _match(field.strip())
    try:
        if parts is None:
            return _seconds(datetime.fromisoformat(field.strip() if "T" in field else ""))
        return _from_parts({name: part for name, part in parts.items() if part}, day_first)
    except (ValueError, OverflowError):
        raise BadValue(
            f"expected a date like the others, found {quote(field)}. --date-format takes dmy, "
            f"mdy or a pattern."
        ) from None


def _from_parts(parts: dict[str, str], day_first: bool | None) -> Time:
    def number(name: str, default: int = 0) -> int:
        return int(parts.get(name, default))

    if "first" in parts:
        if day_first is None:
            raise ValueError("the column's other dates start with the year")
        parts["day"], parts["month"] = (parts["first"], parts["next"])[:: 1 if day_first else -1]
    name = parts.get("month", "")[:3].lower()
    month = _MONTHS.index(name) + 1 if name in _MONTHS else number("month", 1)
    year, hour = number("year", 1970), number("hour")
    if len(parts.get("year", "")) == 2:
        year += 1900 if year >= 69 else 2000
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"].lower() == "pm")
    day = datetime(year, month, number("day", 1), tzinfo=UTC)
    if (hour > 24 and "year" in parts) or number("minute") > 59 or number("second") > 60:
        raise ValueError("no such time of day")
    sign = -1 if parts.get("sign") == "-" else 1
    zone = sign * (3600 * number("zone_hour") + 60 * number("zone_minute"))
    seconds = _seconds(day) + 3600 * hour + 60 * number("minute") + number("second") - zone
    return seconds + Decimal(f"0.{parts['fraction']}") if "fraction" in parts else seconds


def _seconds(moment: datetime) -> Time:
    aware = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    microseconds = (aware - _EPOCH) // timedelta(microseconds=1)
    return Decimal(microseconds).scaleb(-6) if moment.microsecond else microseconds // 10**6


def choose_parser(
    sample: Sequence[str], everything: Iterable[str], name: str, options: Options
) -> tuple[Callable[[str], Time], str]:
    """Choose a parser for the column `name`, and describe it in words.

    `everything` gives all of the column's values, and is read only if a sample does not decide.
    """
    date_format = options.date_format
    if date_format == "days":
        return lambda field: 86400 * parse_number(field), "days, counted in seconds"
    if date_format not in (None, "number", "dmy", "mdy"):
        return lambda field: _by_pattern(field, str(date_format)), "dates, counted in seconds"
    dates = [parts for field in sample if (parts := _match(field))]
    if date_format == "number" or 2 * len(dates) < len(sample) or not dates:
        if date_format is None and sample and all(map(_COMPACT_DATE.fullmatch, sample)):
            pattern = "%Y%m%d" if len(sample[0]) == 8 else "%Y%m%d%H%M%S"
            raise BadValue(
                f"the time {quote(sample[0])} could be a date or a plain number. Say "
                f"--date-format {pattern} or --date-format number."
            )
        if not sample or not options.window_unit:
            such = f" in the file's own unit, such as {quote(sample[0])}" if sample else ""
            return parse_number, f"numbers{such}"
        _require_seconds(sample, everything, name, options)
        return parse_number, "numbers, taken as seconds"
    day_first, order = None, ""
    if any(parts.get("first") for parts in dates):
        day_first = date_format == "dmy" if date_format else _day_first(everything)
        order = " with the day first" if day_first else " with the month first"
    words = f"dates{order}, counted in seconds (UTC unless they name a zone)"
    return lambda field: parse_date(field, day_first), words


def _require_seconds(
    sample: Sequence[str], everything: Iterable[str], name: str, options: Options
) -> None:
    """A window with a unit counts plain numbers as seconds. Ask if they seem not to be."""
    plain = "give --window as a plain number in the file's own unit"
    if any(field.isdigit() and len(field) > 11 for field in sample):
        raise BadValue(f"times such as {quote(sample[0])} are too large to be seconds: {plain}")
    if options.date_format == "number" or "sec" in name.lower():
        return
    serial = True
    long = options.window_unit in ("d", "w")
    for field in everything:
        time = parse_number(field) if _DECIMAL.fullmatch(field.replace(",", ".")) else UNIX_TIME
        serial = serial and _SERIAL_DAYS[0] <= time <= _SERIAL_DAYS[1]
        long = long and time < (options.span or 0)
        if time >= UNIX_TIME or not (serial or long or _OTHER_UNIT.search(name)):
            return
    raise BadValue(
        f"times such as {quote(sample[0])} may not be seconds. Say --date-format days for day "
        f"numbers, as a spreadsheet stores dates, or --date-format number for seconds, or {plain}."
    )


def _day_first(fields: Iterable[str]) -> bool:
    doubtful = None
    for field in fields:
        parts = _match(field.strip()) or {}
        first, second = int(parts.get("first") or 0), int(parts.get("next") or 0)
        if first > 12 or second > 12:
            return first > 12
        # Dates with dots, such as 01.02.2024, always have the day first.
        if first != second and parts.get("mark") != ".":
            doubtful = doubtful or field
    if doubtful:
        raise BadValue(
            f"dates such as {quote(doubtful)} could have the day or the month first. Say "
            f"--date-format dmy or --date-format mdy."
        )
    return True


def _by_pattern(field: str, pattern: str) -> Time:
    try:
        return _seconds(datetime.strptime(field.strip(), pattern))
    except (ValueError, OverflowError, re.error):
        reason = f"expected a time that fits --date-format {quote(pattern)}, found {quote(field)}"
        raise BadValue(reason) from None
