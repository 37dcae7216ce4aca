"""Which circulars go out with a claim."""

from pvc_desktop.workflows.statements import sending, statements
from tests.reading.circular_text.samples import as_pdf, given


def circular(month, name, diesel):
    return f"Cir. No. IEEMA(PVC)/CW-ER(R-1)/{month:02}/2017    {name} 2017\n1. Diesel index (HSD)     {diesel}.0\n"


def sent(pvc):
    claim = sending.claim(pvc.books, statements.record(pvc.books, "PV/26-27/0001"))
    return {file.name: file.content for file in claim.files if " circular " in file.name}


def test_a_claim_has_the_circulars_that_gave_its_very_values(order):
    april, may = circular(4, "April", 100), as_pdf(circular(5, "May", 110))
    for content in (april, may, circular(7, "July", 125), circular(6, "June", 96)):
        order(*given(order, content, "HSD=wpi-2011-hsd"), "--accept")
    order.store({"wpi-2011-hsd": {"2017-06": 95}})
    order.issue()
    expected = {
        "PV-26-27-0001 circular IEEMA(PVC)-CW-ER(R-1)-04-2017.txt": april.encode(),
        "PV-26-27-0001 circular IEEMA(PVC)-CW-ER(R-1)-05-2017.pdf": may,
    }
    assert sent(order) == expected  # June's gave another figure, and no lot uses July.
    order(*given(order, circular(5, "May", 111)), "--accept")
    assert sent(order) == expected  # A revision after the issue is not what the statement rests on.
