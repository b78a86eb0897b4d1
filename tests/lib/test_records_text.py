import pytest

from asp_lib.records.opening import decode

TEXTS = ["°C", "student\r\nJosé\r\nMüller\r\n", "SÃO,AÇÃO\n1,2\n", "m³,°C,°C,m³,±\n1,–\n"]


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_text_is_read_and_can_be_written_back_as_it_came(text, encoding):
    found, named = decode(data := text.encode(encoding))
    assert found == text and found.encode(named) == data


def test_a_named_encoding_is_used():
    assert decode("Łódź".encode("cp1250"), "cp1250") == ("Łódź", "cp1250")
    assert decode("a".encode("utf-8-sig"), "utf-8") == ("a", "utf-8")
    with pytest.raises(ValueError, match="not text in utf-8"):
        decode("a\né".encode("cp1252"), "utf-8")
