"""Signing with SoftHSM tokens that are as untidy as real ones."""

import io

import pytest
from pyhanko.pdf_utils.reader import PdfFileReader

from pvc_desktop.documents.verifying.signature_check import Signature, check_signature
from pvc_desktop.errors import Refused
from pvc_desktop.workflows.statements import signers, statements, verify
from tests.certificates import certificate, der, new_key, with_raw_name, write_pfx
from tests.documents.tools import pdfsig
from tests.soft_token import PIN, socket_in


@pytest.fixture
def usb(tmp_path, monkeypatch):
    with socket_in(tmp_path, monkeypatch) as made:
        yield made


@pytest.fixture(scope="module")
def pair():
    return certificate("Token Signer")


@pytest.fixture
def plain(usb, pair):
    usb.holding([(pair[0], b"1")], [(der(pair), b"1")])
    return der(pair)


def issue(order, opening):
    with opening as signer:
        return statements.issue(order.books, statements.Request(1), signer).pdf


def refusal(order, opening):
    with pytest.raises(Refused) as refused:
        issue(order, opening)
    assert order.json("statements") == []
    return str(refused.value)


def assert_valid(order, pdf):
    assert check_signature(pdf)[:2] == ("intact", "Token Signer")
    assert "Signature is Valid" in pdfsig(order.file("signed.pdf", pdf))


@pytest.mark.parametrize("each_use", [False, True], ids=["one PIN", "PIN at each use"])
@pytest.mark.parametrize("kind", ["rsa", "ec"])
@pytest.mark.parametrize(
    ("on_certificate", "on_key", "on_others"),
    [(b"1", b"1", b"2"), (b"1", b"2", b"1"), (b"1", b"1", b"1"), (b"", b"", b"")],
    ids=["own id", "id of another key", "shared id", "no id"],
)
def test_the_certificates_own_key_signs(order, usb, kind, on_certificate, on_key, on_others, each_use):
    own = certificate("Token Signer", kind=kind)
    others = [(new_key(each), on_others) for each in ([kind] if on_key == b"2" else ["rsa", "ec", "ec384"])]
    usb.holding([*others, (own[0], on_key)], [(der(own), on_certificate)], each_use=each_use)
    assert_valid(order, issue(order, usb.signer(der(own))))


@pytest.mark.parametrize("kind", ["rsa", "ec"])
def test_without_its_key_nothing_is_issued_or_signed_later_and_the_cause_is_logged(order, usb, home, kind):
    own = der(certificate("Token Signer", kind=kind))
    usb.holding([(new_key(kind), b"1")], [(own, b"1")])
    assert "does not hold the key" in refusal(order, usb.signer(own))
    number = order.issue()["number"]
    assert number.endswith("0001")
    with pytest.raises(Refused, match="does not hold the key"), usb.signer(own) as signer:
        statements.sign_later(order.books, number, signer)
    assert statements.record(order.books, number).signer is None
    log = (home / "errors.log").read_text()
    assert "Private keys on the token: 1" in log and PIN not in log


def test_a_token_that_cannot_hash_signs(order, usb, plain):
    usb.use(usb.plugged, "slots.mechanisms = CKM_RSA_PKCS")
    assert_valid(order, issue(order, usb.signer(plain)))


def test_the_tokens_own_error_is_told_and_logged_without_the_pin(order, usb, plain, home):
    usb.use(usb.plugged, "slots.mechanisms = CKM_SHA256")
    told = refusal(order, usb.signer(plain))
    assert "MechanismInvalid" in told and "errors.log" in told and "again" not in told
    log = (home / "errors.log").read_text()
    assert "MechanismInvalid" in log and PIN not in log


def test_a_file_that_is_no_library_is_refused_and_the_cause_is_logged(usb, order, home):
    with pytest.raises(Refused, match="cannot be loaded"):
        signers.token_certificates(order.file("driver.so", "text"))
    assert "while loading" in (home / "errors.log").read_text()


class Watched:
    """Stands before one of python-pkcs11's objects, which cannot be patched, and replaces some of its methods."""

    def __init__(self, real, **instead):
        self.__dict__.update(instead, _real=real)

    def __getattr__(self, name):
        return getattr(self._real, name)

    def __getitem__(self, key):
        return self._real[key]


def on_login(usb, monkeypatch, login):
    """`login` is given the token and the PIN, and returns the session."""
    load = usb.pkcs11.lib

    def slot(real):
        token = real.get_token()
        watched = Watched(token, open=lambda user_pin=None: login(token, user_pin) if user_pin else token.open())
        return Watched(real, get_token=lambda: watched)

    def library(path):
        real = load(path)
        return Watched(real, get_slots=lambda **how: [slot(each) for each in real.get_slots(**how)])

    monkeypatch.setattr(usb.pkcs11, "lib", library)


def test_a_wrong_pin_is_sent_once_and_an_empty_one_never(order, usb, pair, monkeypatch, home):
    for label in ("One", "Two"):
        usb.holding([(pair[0], b"")], [(der(pair), b"")], label=label, each_use=True)
    sent = []
    on_login(usb, monkeypatch, lambda token, pin: sent.append(pin) or token.open(user_pin=pin))
    assert "Type the token's PIN" in refusal(order, usb.signer(der(pair), ""))
    assert "PIN is wrong" in refusal(order, usb.signer(der(pair), "wrong-pin"))
    assert sent == ["wrong-pin"]
    assert not any(b"wrong-pin" in file.read_bytes() for file in home.rglob("*") if file.is_file())
    assert_valid(order, issue(order, usb.signer(der(pair))))


def test_a_pin_that_a_key_refuses_is_offered_to_no_other_key(order, usb, monkeypatch):
    own, sent = certificate("Token Signer", kind="ec"), []
    usb.holding([(own[0], b""), (new_key("ec"), b"")], [(der(own), b"")], each_use=True)

    def with_another_pin(key):
        return Watched(key, sign=lambda data, pin, **how: sent.append(pin) or key.sign(data, pin="other", **how))

    def login(token, pin):
        session = token.open(user_pin=pin)
        return Watched(session, get_objects=lambda wanted: map(with_another_pin, session.get_objects(wanted)))

    on_login(usb, monkeypatch, login)
    assert "PIN is wrong" in refusal(order, usb.signer(der(own)))
    assert sent == [PIN]


def test_a_token_pulled_out_after_signing_does_not_report_the_issue_as_failed(order, usb, plain, monkeypatch):
    def gone():
        raise usb.pkcs11.DeviceRemoved

    on_login(usb, monkeypatch, lambda token, pin: Watched(token.open(user_pin=pin), close=gone))
    assert_valid(order, issue(order, usb.signer(plain)))


def test_a_token_is_seen_once_plugged_in_and_missed_once_pulled_out(order, usb, pair):
    usb.make([(pair[0], b"1")], [(der(pair), b"1")])
    with pytest.raises(Refused, match="Plug the token in"):
        signers.token_certificates(usb.library)
    usb.plug_in()
    assert [each.name for each in signers.token_certificates(usb.library)] == ["Token Signer"]
    usb.pull_out()
    assert "Plug the token in" in refusal(order, usb.signer(der(pair)))
    usb.plug_in()
    assert_valid(order, issue(order, usb.signer(der(pair))))


def test_a_damaged_certificate_or_an_unreadable_card_hides_no_other(usb, pair, monkeypatch):
    usb.holding([], [(b"junk", b""), (b"\x30\x03\x02\x01\x01", b""), (der(pair), b"1")])
    load = usb.pkcs11.lib

    def unknown():
        raise usb.pkcs11.TokenNotRecognised

    def library(path):
        real = load(path)
        return Watched(real, get_slots=lambda **how: [Watched(None, get_token=unknown), *real.get_slots(**how)])

    monkeypatch.setattr(usb.pkcs11, "lib", library)
    assert [each.name for each in signers.token_certificates(usb.library)] == ["Token Signer"]


def test_a_token_with_nothing_to_sign_with_says_so(usb):
    usb.holding([], [(der(certificate("Authority", authority=True)), b"")])
    with pytest.raises(Refused, match="no certificate for signing"):
        signers.token_certificates(usb.library)


@pytest.mark.parametrize("source", ["token alone", "token with its issuer", "pfx"])
def test_the_chain_is_completed_from_the_added_authorities(order, usb, home, source):
    root = certificate("Root", authority=True)
    upper = certificate("Upper", root, authority=True)
    lower = certificate("Lower", upper, authority=True)
    carried = [lower] if source == "token with its issuer" else []
    for each in (root, upper, certificate("Unrelated", authority=True), *([] if carried else [lower])):
        verify.trust_authority(order.file("authority.cer", der(each)))
    (home / "authorities" / "damaged.cer").write_bytes(der(upper)[:200])
    (home / "authorities" / "folder").mkdir()
    if source == "pfx":
        opening = signers.from_pfx(write_pfx(order.folder / "own.pfx", "x", "Token Signer", issuer=lower), "x")
    else:
        own = certificate("Token Signer", lower)
        usb.holding([(own[0], b"1")], [(der(each), b"1") for each in (own, *carried)])
        opening = usb.signer(der(own))
    pdf = issue(order, opening)
    embedded = PdfFileReader(io.BytesIO(pdf)).embedded_signatures[0].other_embedded_certs
    assert sorted(each.dump() for each in embedded) == sorted(map(der, (root, upper, lower)))
    assert check_signature(pdf, [der(root)]) == Signature("intact", "Token Signer", True)


def test_a_name_of_the_wrong_string_type_is_listed_and_signs(order, usb):
    key, own = with_raw_name("Token Signer", "2.5.4.20", 12, b"+91 22 5550100", certificate("Root", authority=True))
    usb.holding([(key, b"1")], [(own, b"1")])
    assert [each.name for each in signers.token_certificates(usb.library)] == ["Token Signer"]
    assert_valid(order, issue(order, usb.signer(own)))
