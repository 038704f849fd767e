"""How each month's name starts in English, Ukrainian, Russian and Bulgarian, as a regular expression."""

MONTHS = (
    "jan|січ|янв|яну",
    "feb|лют|фев",
    "mar|бер|мар",
    "apr|кві|апр",
    "may|тра|ма[йя]",
    "jun|чер|июн|юни",
    "jul|лип|июл|юли",
    "aug|сер|авг",
    "sep|вер|сен|сеп",
    "oct|жов|окт",
    "nov|лис|но[яе]",
    "dec|гру|дек",
)
