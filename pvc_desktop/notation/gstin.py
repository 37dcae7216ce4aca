"""GST identification numbers."""

import re

from pvc_desktop.errors import Refused

_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def read_gstin(text: str) -> str:
    """Check the shape and the check character.

    The middle is not checked as a PAN, because government purchasers are registered under a TAN.
    """
    from stdnum import luhn

    gstin = "".join(text.split()).upper()
    if not re.fullmatch(r"[0-9]{2}[0-9A-Z]{13}", gstin):
        raise Refused(f"“{text}” is not a GSTIN, which has 15 letters and digits, the state's two first.")
    if not luhn.is_valid(gstin, _ALPHABET):
        raise Refused(f"The GSTIN {gstin} fails its check character, so something in it is mistyped.")
    return gstin
