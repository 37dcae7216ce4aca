"""What several of these test modules share."""

from pvc_desktop.formats.built_in import built_in
from pvc_desktop.reading.indices.indices import extract, recognise
from pvc_desktop.reading.sheets.sources import sheets_in


def plain(pvc, *rows, headings="series,month,value"):
    return pvc.file("values.csv", "\n".join([headings, *rows]))


def wpi(pvc, months, figures, weight="3.09548"):
    rows = [
        f"COMM_NAME,COMM_CODE,COMM_WT,{','.join(f'INDX{month:02}2019' for month in months)}",
        *(f"{row},{figures}" for row in ("II FUEL & POWER,1200000000,13.1519", f"HSD,1202000005,{weight}")),
        f"(N). MANUFACTURE OF BASIC METALS,1314000000,9.64632,{figures}",
    ]
    return pvc.file("wpi.csv", "\n".join(rows))


SERIES = {"Copper rod": "gis-copper", "Oil": "trf-de-oil"}


def read(content, answers=None, mapping=SERIES):
    found = recognise(sheets_in(content if isinstance(content, bytes) else content.encode()), built_in(), answers or {})
    names = {name.lower() for column in found.columns for name in column.names}
    extracted = extract(found, {h.lower(): s for h, s in mapping.items() if h.lower() in names}, built_in(), "")
    extracted.faults.refuse()
    values = {(e.key.series, e.key.month.first_day): (e.value.number, e.value.provisional) for e in extracted.entries}
    assert len(values) == len(extracted.entries)
    return values


def brief(content, answers=None):
    return {f"{series} {day:%Y-%m}": str(number) for (series, day), (number, _) in read(content, answers).items()}
