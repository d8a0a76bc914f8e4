"""What a header says: a name, perhaps in two languages, and perhaps a unit."""

import re
import unicodedata
from functools import lru_cache

from skatelib.tables import units
from skatelib.tables.schema import Column
from skatelib.tables.vocabulary import DIVISORS, TRANSLATIONS

_LONGEST = 200
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_CLEAR_UNIT = re.compile(r"kgs?|tonnes|lbs?|mm|cm|thousands?|millions?|percent|pct|log|ln")
# A year may be a fishing year, or be marked as provisional: 2001/02, 2001*, 2001 (prelim.).
_MARK = r"(?:\.0| ?[/–-] ?\d\d(?:\d\d)?)? ?(?:[*†¹²³]+|p|\((?:\d|[a-z]|pr[a-z]+\.?)\))?"
_YEAR = re.compile(rf"(?:x|y|yr|year)?[ _.]?((?:18|19|20|21)\d\d){_MARK}", re.IGNORECASE)
_DATE = re.compile(
    r"(?:(\d{4})[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]\w{1,9}[-/. ](\d{4}))(?:[ T]\d\d?:.*)?"
)
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_CLASS = re.compile(
    rf"(?:x|l|a|n|f|m|u|tl|fl|cm|mm|len|length|lc|bin|age)?[ _.]?{_NUMBER}"
    rf"(?: ?(?:-|–|_|to) ?{_NUMBER})?(\+| ?plus)?[ _]?(?:mm|cm|m|in|years?|yrs?)?(\+)?",
    re.IGNORECASE,
)
_INTERVAL = re.compile(r"^[(\[](\d+\.?\d*), ?(\d+\.?\d*)[)\]]$")
# How well a header names a column.
EXACT, WITH_SUFFIX, SYNONYM = 3, 2, 1
ANY = Column("", "number", "A column of any name and unit")


@lru_cache(maxsize=16384)
def plain(name: str) -> str:
    """A name without case, accents or punctuation.

    >>> plain(" Année de-relevé "), plain("MeanLength %")
    ('annee_de_releve', 'mean_length_percent')
    """
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", name) if unicodedata.category(c)[0] not in "MC"
    )
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", letters).replace("%", " percent ")
    return re.sub(r"[\W_]+", "_", spaced.casefold()).strip("_")


def key(name: str) -> str:
    """A name in the form in which names are compared."""
    return TRANSLATIONS.get(plain(name), plain(name)).replace("_", "")


def unbracketed(header: str) -> str:
    return " ".join(_BRACKETS.sub(" ", header).split())


def stem(header: str) -> str:
    """A header's name, plain and in English, without what is in brackets."""
    words = plain(unbracketed(header)).split("_")
    return "_".join(dict.fromkeys(TRANSLATIONS.get(word, word) for word in words))


def bracketed(header: str) -> str:
    """The text in a header's brackets that may be a unit."""
    found = [part for text in _BRACKETS.findall(header) for part in re.split(r"[,;](?!\d)", text)]
    kept = [text.strip() for text in found if not units.is_description(text)]
    # A bilingual header gives its unit twice.
    return " ".join({units.parse(text) or text: text for text in kept}.values())


@lru_cache(maxsize=4096)
def _suffixes(header: str) -> list[tuple[str, str]]:
    """Each way to cut a header into a name and a unit, the longest unit first."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=%)", " ", unbracketed(header))
    cuts = [0] + [found.start() for found in re.finditer(r"[\s_.,/:-]+", text)]
    pieces = [(text[:cut], text[cut:].lstrip(" _.,:-")) for cut in cuts[:1] + cuts[1:][-6:]]
    return [(name, unit) for name, unit in pieces if units.parse(unit)]


def suits(column: Column, unit: units.Unit) -> bool:
    """Whether a unit measures the kind of thing that a column holds."""
    if wanted := units.parse(column.unit):
        return unit.measure == wanted.measure
    if "count per effort" in column.measures:
        return unit.measure in ("count", "")
    if column.measures:
        return unit.measure in column.measures and (not unit.per or unit.name.endswith("per year"))
    return column.kind == "number" and unit.measure != "time"


@lru_cache(maxsize=1024)
def _spellings(column: Column) -> dict[str, int]:
    return dict.fromkeys(map(key, column.aliases), SYNONYM) | {key(column.name): EXACT}


def _match(column: Column, header: str) -> tuple[int, str]:
    """How well a header in one language names a column, and the unit that ends it."""
    known = _spellings(column)
    # "SE (log)" may be a name in itself.
    if rank := known.get(key(unbracketed(header))) or known.get(key(header)):
        return rank, ""
    for name, text in _suffixes(header) if column.kind != "text" else []:
        if key(name) in known and (unit := units.parse(text)) and suits(column, unit):
            return min(known[key(name)], WITH_SUFFIX), text
    return 0, ""


@lru_cache(maxsize=65536)
def match(column: Column, header: str) -> tuple[int, str]:
    """How well a header names a column (0 if it does not), and the unit that ends the name."""
    if len(header) > _LONGEST or not any(map(str.isalpha, header)):
        return 0, ""
    if (found := _match(column, header))[0]:
        return found
    text = unbracketed(header)
    for gap in list(re.finditer(r"\s*(?:/|\||__| [-–] )\s*|[ _.-]", text))[:6]:
        halves = text[: gap.start()], text[gap.end() :]
        first, second = (_match(column, half) for half in halves)
        unit = first[1] or second[1]
        if first[0] and second[0] and any(plain(h).split("_")[0] in TRANSLATIONS for h in halves):
            return SYNONYM, unit
        # Catch/effort is a ratio, and not a name in two languages.
        is_ratio = DIVISORS.search(plain(halves[1])) or units.parse(f"per {halves[1]}")
        if gap[0].strip() in ("/", "|", "__") and (first[0] or second[0]) and not is_ratio:
            return SYNONYM, unit
    return 0, ""


def suffix(column: Column, header: str) -> str:
    """The unit that a header gives outside brackets, as in catch_kg."""
    rank, text = match(column, header)
    if rank:
        return text
    for name, text in _suffixes(header[:_LONGEST]):
        # "Fleet G", "zone_s" and "Trawl 12 m" are names.
        is_size = name[-1:].isdecimal() and text in ("m", "ft")
        is_letter = is_size or (len(text) == 1 and text not in "tgmnh%")
        if not is_letter and (not text[0].isdecimal() or text.startswith(("000", "1000"))):
            return text
    return " ".join(filter(_CLEAR_UNIT.fullmatch, stem(header).split("_")))


def without_unit(header: str) -> str:
    name = unbracketed(header) if units.parse(bracketed(header)) else header
    return name.removesuffix(suffix(ANY, name)).rstrip(" _.,-") or name


def year_in(header: str) -> int | None:
    """The year that heads a column, as 2001, as R's X2001 or as a date."""
    found = _YEAR.fullmatch(header) or _DATE.fullmatch(header.removeprefix("X"))
    # 2001/02 is a fishing year, but 2001-2005 is a period and 2001-07 a month.
    span = re.search(r"\d{4} ?[/–-] ?(\d+)", header) if found and found.re is _YEAR else None
    if not found or (span and not str(int(found[1]) + 1).endswith(span[1])):
        return None
    return int(found[1] or found[2])


def class_in(header: str) -> tuple[float, bool] | None:
    """The length or age that heads a column, and whether it is a plus group.

    >>> class_in("X41"), class_in("40-45 cm"), class_in("age 9+"), class_in("total")
    ((41.0, False), (42.5, False), (9.0, True), None)
    """
    # R's cut() writes [40,45).
    found = _CLASS.fullmatch(unbracketed(_INTERVAL.sub(r"\1-\2", header)))
    if not found:
        return None
    ends = [float(end.replace(",", ".")) for end in found.group(1, 2) if end]
    return sum(ends) / len(ends), bool(found[3] or found[4])


def class_sex(header: str) -> str:
    """The sex that a class's header starts with, as in F40, M40 and U40."""
    return header[0].upper() if re.match(r"[fmu][ _.]?\d", header, re.IGNORECASE) else ""


def class_unit(header: str) -> str:
    """The unit of the length or age that heads a column."""
    found = re.search(r"mm|cm|(?<=[\d _])(m|in)$", unbracketed(header).lower())
    return ("" if count_unit(header) else bracketed(header)) or (found[0] if found else "")


def count_unit(header: str) -> str:
    """The brackets of a class's header, if they give the unit of its counts: "3 ('000)"."""
    unit = units.parse(bracketed(header))
    return f"({bracketed(header)})" if unit and unit.measure not in ("length", "time") else ""
