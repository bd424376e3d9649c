"""Currencies and units, as they are written next to a number."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from pyasp_pref.model.numbers import Unit

_SCALES = {
    "bytes": "B byte:0 kB kilobyte:3 MB Mo megabyte:6 GB Go gigabyte:9 TB To terabyte:12 PB:15",
    "mass": "mg milligram:-3 g gr gram gramme:0 kg kilo kilogram kilogramme:3 t tonne:6",
    "length": "nm:-9 mm millimeter millimetre:-3 cm centimeter centimetre:-2 m meter metre:0"
    " km kilometer kilometre:3",
    "frequency": "Hz hertz:0 kHz:3 MHz:6 GHz:9",
}
_OTHERS = "% percent pct;in inch inche \" ” ″ '';lb pound;oz ounce;W watt;kW;Wh;kWh;mAh;V volt"
_OTHERS += (
    ";h hr hour;min minute;s sec second;ms;day;month;year yr;l liter litre;ml;rpm;dB;hp;MP;ft"
)
_CODES = (
    "USD $ US$ dollar;EUR € euro;GBP £;INR ₹ Rs Rs.;JPY ¥ 円 yen;CNY RMB 元;CHF Fr. SFr.;BRL R$"
)
_CODES += (
    ";CAD C$ CA$;AUD A$ AU$;KRW ₩;RUB ₽;PLN zł;CZK Kč;TRY ₺ TL;HUF Ft;kr kr.;SEK;NOK;DKK;NZD NZ$"
)
_CODES += ";HKD HK$;SGD S$;MXN;ZAR;IDR Rp;THB ฿;ILS ₪;AED;RON lei;UAH ₴;VND ₫;PHP ₱;MYR RM"
_WORD = re.compile(r"(?:[^\W\d_]|[%°/\"'”″. ·²³-])+")


def _table() -> dict[str, Unit]:
    table: dict[str, Unit] = {}
    for dimension, text in _SCALES.items():
        for words, exponent in re.findall(r"(\S[^:]*):(-?\d+)", text):
            names = words.split()
            table |= dict.fromkeys(
                map(str.casefold, names), Unit(names[0], dimension, int(exponent))
            )
    for text, prefix in ((_OTHERS, ""), (_CODES, "money in ")):
        for names in map(str.split, text.split(";")):
            table |= dict.fromkeys(map(str.casefold, names), Unit(names[0], prefix + names[0]))
    return table


_KNOWN = _table()


def is_money(unit: Unit) -> bool:
    """Tell a currency."""
    return unit.dimension.startswith("money in ")


def may_be_left_out(unit: Unit) -> bool:
    """Tell whether a bare number may be taken to have this unit. `1.2k` beside `900` may not."""
    return is_money(unit) or (unit in _KNOWN.values() and unit.name not in [*"%mBtsh"])


@lru_cache(maxsize=256)
def unit_of(before: str, after: str) -> Unit | None:
    """Return the unit that the text around a number says, or None if it is no unit."""
    front, back = _named(before), _named(after)
    if before and not (front and is_money(front)):
        return None
    if front and back and back != front:  # as in $1.2M, or $5/month
        return Unit(f"{front.name} {back.name}", f"{front.name} {back.dimension}")
    return back if after else front


def is_known(text: str) -> bool:
    """Tell a usual unit or currency from any other word."""
    unit = _named(text)
    return unit is not None and (is_money(unit) or unit in _KNOWN.values())


def _named(text: str) -> Unit | None:
    folded = text.casefold()
    plain = folded.removesuffix(".")
    for word in (folded, plain, plain.removesuffix("s")):
        if word in _KNOWN:
            return _KNOWN[word]
    if len(text) == 1 and unicodedata.category(text) == "Sc":
        return Unit(text, f"money in {text}")
    return (
        Unit(text, plain.removesuffix("s")) if len(text) <= 24 and _WORD.fullmatch(text) else None
    )
