import pytest

from asp_lib.records.text import as_text, decode

TEXTS = ["°C", "student\r\nJosé\r\nMüller\r\n", "SÃO,AÇÃO\n1,2\n", "m³,°C,°C,m³,±\n1,–\n"]


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_text_is_read_and_can_be_written_back_as_it_came(text, encoding):
    found = decode(data := text.encode(encoding))
    assert found.text == as_text(data) == text
    assert found.text.encode(found.encoding) == data
    assert found.guessed == (encoding == "cp1252")


def test_a_named_encoding_is_used_and_is_no_guess():
    assert decode("Łódź".encode("cp1250"), "cp1250") == ("Łódź", "cp1250", False)
    assert as_text("a".encode("utf-8-sig"), "utf-8") == "a"
    with pytest.raises(ValueError, match="Line 2 is not utf-8"):
        as_text("a\né".encode("cp1252"), "utf-8")
