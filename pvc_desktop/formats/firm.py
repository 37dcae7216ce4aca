"""The firm's details as data. Its pictures are kept apart, as bytes."""

from pvc_desktop.formats import fields as f
from pvc_desktop.formats.contract import party_data, read_party
from pvc_desktop.formats.fields import Data, Fields, stated
from pvc_desktop.pricing.statement import Firm


def read_firm(fields: Fields) -> Firm:
    return Firm(
        party=read_party(fields),
        contact=fields.get("contact", f.line, ""),
        signatory=fields.get("signatory", f.line, ""),
        designation=fields.get("designation", f.line, ""),
        stationery_mm=fields.get("stationery_mm", f.whole(0, 100), 0),
    )


def firm_data(firm: Firm) -> Data:
    return party_data(firm.party) | stated(
        contact=firm.contact,
        signatory=firm.signatory,
        designation=firm.designation,
        stationery_mm=firm.stationery_mm or None,
    )
