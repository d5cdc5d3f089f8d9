"""What column names and month names usually mean."""

import re
import unicodedata

CONVENTIONAL = ("adj close", "adjusted close", "close", "close last", "price", "value", "obs value")
PARTS = {
    "year": {"year", "yr", "yyyy", "yy", "years", "jahr", "annee", "ano", "anno", "jaar"},
    "month": {"month", "mon", "mo", "mm", "mn", "mth", "monat", "mois", "mes", "mese", "maand"},
    "day": {"day", "dd", "dy", "da", "tag", "jour", "dia", "giorno", "dag"},
    "hour": {"hour", "hr", "hh", "stunde", "heure"},
    "minute": {"minute"},
    "quarter": {"quarter", "qtr"},
    "yearday": {"doy", "day of year", "yday", "julian day"},
}
_TIME_WORDS = {
    "date",
    "time",
    "datetime",
    "timestamp",
    "datum",
    "fecha",
    "zeit",
    "yyyymmdd",
    "yyyymm",
}
_TIME_NAMES = {"t", "period", "epoch", "week", "index", "frame", "step", "sample"}.union(
    *PARTS.values()
)
_IDENTIFIER = re.compile(
    r"(^| )(id|no|nr|code|cd|flag|qc|zip)$|^(id|station|site|row|unnamed|qn|quality)( \d+)?$"
)
# English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"
}


def plain(name: str) -> str:
    """Lower-case words, without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", name).casefold()
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)))


def bare(name: str) -> str:
    """`plain`, without a unit in brackets."""
    return plain(re.sub(r"[(\[].*?[)\]]", "", name))


def is_time(name: str) -> bool:
    return bare(name) in _TIME_NAMES or not _TIME_WORDS.isdisjoint(bare(name).split())


def is_identifier(name: str) -> bool:
    return _IDENTIFIER.search(bare(name)) is not None and bare(name) != "no"
