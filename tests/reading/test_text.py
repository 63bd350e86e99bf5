import tomllib
from time import process_time

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from reliab import InputError
from reliab.reading.text import parse_toml

DOTS = "a." * 30 + "a"


@pytest.mark.parametrize("part", ["a.", '"a".', "'' . ", '"\\"#".'])
@pytest.mark.parametrize("form", ["{}z = 1", "[{}z]", "[[{}z]]", "x = {{ {}z = 1 }}"])
def test_a_long_dotted_key_is_refused_at_once(form, part):
    text = 'title = """\nIt\'s "one" """"\n' + form.format(part * (200_000 // len(part)))
    start = process_time()
    with pytest.raises(InputError, match="key in line 3 that is nested more than 20 deep"):
        parse_toml(text, [])
    assert process_time() - start < 2


@settings(max_examples=100, derandomize=True)
@given(st.lists(st.sampled_from([DOTS, '"', '"""', "'", "'''", "\\", "#", "\n"])), st.booleans())
def test_dots_in_text_and_comments_are_no_key(parts, multiline):
    text = tomli_w.dumps({"x": "".join(parts), DOTS: [1.5] * 30}, multiline_strings=multiline)
    text += f"y = '''\n{DOTS}''''  # {DOTS}\nz = '{DOTS}\\'\n"
    assert parse_toml(text, []) == tomllib.loads(text)
