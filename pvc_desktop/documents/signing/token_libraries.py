"""Where tokens' drivers put their PKCS#11 libraries."""

import os
from pathlib import Path

# The tokens that Indian certifying authorities usually supply: ePass, HYP2003, ProxKey, mToken, SafeNet.
_ON_WINDOWS = (
    "eps2003csp11*.dll",
    "HyperPKI*.dll",
    "SignatureP11.dll",
    "wdpkcs.dll",
    "CryptoIDA_pkcs11.dll",
    "eTPKCS11.dll",
    "TRUSTKEYP11*.dll",
)
_ELSEWHERE = ("**/libsofthsm2.so", "**/opensc-pkcs11.so", "libeTPkcs11.so", "libcastle*.so*")


def libraries_found() -> list[Path]:
    if os.name == "nt":
        folder = Path(os.environ.get("SYSTEMROOT", "C:/Windows")) / "System32"
        return sorted(path for pattern in _ON_WINDOWS for path in folder.glob(pattern))
    spots = (pattern.replace("**/", depth) for pattern in _ELSEWHERE for depth in ("", "*/", "*/*/"))
    return sorted({path.resolve() for spot in spots for path in Path("/usr/lib").glob(spot)})
