import pytest

from pgpgui.openpgp.errors import BadData
from pgpgui.trust.expressions import Scope, domain_of, for_domain
from pgpgui.trust.fingerprints import Comparison, compare


def matches(expression, user_id):
    return Scope((expression,)).covers(user_id)


@pytest.mark.parametrize(
    ("expression", "fitting", "other"),
    [
        ("b", "abc", "aBc"),
        ("^a|c$", "xc", "ca"),
        ("^(ab)+c?d*$", "ababdd", "abcc"),
        ("^.$", "ж", "жж"),
        ("^a.b$", "a\nb", "ab"),
        ("a$", "a", "a\n"),
        ("^[]a]+$", "]a", "b"),
        ("^[^]a]$", "b", "]"),
        ("^[-a][a-]$", "--", "bb"),
        ("^[а-я0-9]+$", "ж7", "z"),
        ("^(a|)b$", "b", "cb"),
        # What other dialects would take for something else.
        (r"^\d\b$", "db", "7"),
        (r"^[\d]+$", "\\d", "7"),
        ("^a{2}$", "a{2}", "aa"),
        ("^[[:alpha:]]$", ":]", "z"),
        (r"^\Qa\E$", "QaE", "a"),
    ],
)
def test_the_syntax_is_that_of_the_rfc(expression, fitting, other):
    assert matches(expression, fitting)
    assert not matches(expression, other)


@pytest.mark.parametrize(
    "expression", ["(a", "a)", "[a", "a\\", "*a", "a**", "a+?", "(?i)a", "[z-a]", "a|*"]
)
def test_a_malformed_expression_matches_nothing(expression, capfd):
    assert not any(matches(expression, text) for text in ("a", expression, ""))
    assert capfd.readouterr().err == ""


def test_matching_does_not_backtrack():
    assert not matches("^(a+)+(a|aa)*$", "a" * 2047 + "!")


def test_a_very_long_user_id_is_in_no_scope():
    assert matches("a", "a" * 2048)
    assert not matches("a", "a" * 2049)


def test_domains():
    assert for_domain(" @Example.ORG ") == r"<[^>]+[@.]example\.org>$"
    assert domain_of(for_domain("mail.example.org")) == "mail.example.org"
    assert domain_of("example.org") is None
    for wrong in ("", "a|b", "example..org", "me@example.org", ".*"):
        with pytest.raises(BadData):
            for_domain(wrong)


FINGERPRINT = "0123456789ABCDEF0123456789ABCDEFAABBCCDD"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("0123 4567 89ab cdef 0123  4567 89AB CDEF aabb ccdd\r\n", Comparison.SAME),
        ("\ufeff0123\u00a04567:89AB-CDEF\u200b0123456789ABCDEFAABBCCDD", Comparison.SAME),
        (f"0x{FINGERPRINT}", Comparison.SAME),
        (f"Key fingerprint = {FINGERPRINT}", Comparison.SAME),
        (f"openpgp4fpr:{FINGERPRINT}", Comparison.SAME),
        ("  ", Comparison.EMPTY),
        (FINGERPRINT[:-1], Comparison.BEGUN),
        (FINGERPRINT[-16:], Comparison.KEY_ID),
        (FINGERPRINT + "0", Comparison.DIFFERENT),
        (FINGERPRINT.replace("89", "98", 1), Comparison.DIFFERENT),
    ],
)
def test_comparing_fingerprints(typed, expected):
    assert compare(typed, FINGERPRINT) is expected
