import pytest

from assess.io.files import InputFile
from assess.io.text import decode
from vpa.errors import InputError


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932"])
def test_japanese_text(encoding):
    text = "年,1歳,２歳\n1970,1,2\n"
    assert decode(InputFile("a.csv", text.encode(encoding))) == text


@pytest.mark.parametrize(
    ("word", "encoding"),
    [(word, "cp932") for word in ("年", "漁獲量", "はえ縄", "日本", "延縄", "北海道")]
    + [(word, "cp1252") for word in ("Année", "Año", "Açores", "“Catch” – west", "l’index", "1\xa0234", "São Tomé")],
)
def test_short_text_in_a_code_page(word, encoding):
    text = f"{word},1\n"
    assert decode(InputFile("a.csv", text.encode(encoding))) == text


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_line_ends_and_the_dos_end_mark(end):
    assert decode(InputFile("a.dat", f"a{end}b{end}\x1a".encode())) == "a\nb\n"
    assert decode(InputFile("a.dat", f"a{end}b{end}\x1a{end}".encode())) == "a\nb\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        (b"%PDF-1.4", "PDF"),
        (b"PK\x03\x04", "workbook or zip"),
        (b"year,catch\n1970,\x002\n", "line 2: found the control character 0x00"),
        (b"\xef\xbb\xbfa\n\xff", "line 2: byte 0xFF is not utf-8"),
    ],
)
def test_what_is_not_text_is_refused(content, message):
    with pytest.raises(InputError, match=f"^a.csv.*{message}"):
        decode(InputFile("a.csv", content))


def test_a_stray_byte_in_utf8_is_refused_and_not_taken_for_another_encoding(tmp_path):
    (tmp_path / "a.csv").write_bytes("name\nSão Tomé\n".encode() + b"Cura\xe7 ao\n")
    with pytest.raises(InputError, match="line 3: byte 0xE7"):
        decode(InputFile.open(tmp_path / "a.csv"))
