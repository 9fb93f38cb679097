"""The list of strings that partners and the public read, and the drafts of them that ship."""

import json
import re
import shutil
from fnmatch import filter as matching

import pytest

from adaptation import script_editing
from adaptation.languages import editing
from bulletins.model import Mode
from contacts.country import create_country
from contacts.languages import phrases, rules
from contacts.levels import LEVEL_NAMES, LONGEST_NAME, level_name
from contacts.models import Language
from contacts.script_texts import SCRIPTS
from contacts.scripts import has_wording, script_book
from dispatch.wording import marking, sms
from tools import drafts, outward, translations

each_draft = pytest.mark.parametrize("code", phrases.DRAFTED)
TERRITORY = {"ht": "HT", "nl": "SX", "pap": "CW", "pt": "BR"}  # of each one's, that with the longest name
STOPPED = "The tsunami drill is STOPPED. Messages that do not begin with %(word)s are REAL: act on them."


@pytest.mark.skipif(not shutil.which("xgettext"), reason="GNU gettext is not installed")
def test_the_list_is_in_step_with_the_source():
    marked = translations.marked_strings()
    assert outward.strings(marked) == phrases.outward(), "run `python -m tools.drafts`"
    files = {name for entry in marked for name, _line in entry.occurrences}
    for place in (place for places in outward.PLACES.values() for place in places):
        assert matching(files, place.files), place
        if named := {*place.only.split(), *place.but.split()}:
            assert named <= {name for name, _lines in outward.spans(place.files)}, place


@each_draft
def test_a_draft_has_the_listed_strings_and_says_who_wrote_it(code):
    assert list(drafts.stored(code)) == [key for keys in phrases.outward().values() for key in keys]
    assert json.loads(drafts.path_of(code).read_text("utf-8"))["about"].startswith("Model-written")


@each_draft
def test_a_draft_is_complete(code):
    assert [key for key, text in drafts.stored(code).items() if not text] == []


@each_draft
def test_a_draft_says_evacuate_only_where_the_english_does(code):
    """Or a step down to an advisory reads "evacuate the beaches now, evacuation ended"."""
    says = re.compile("eva[ck]", re.IGNORECASE).search
    assert [text for key, text in phrases.draft_of(code).items() if says(text) and not says(key)] == []


@each_draft
def test_a_draft_keeps_its_placeholders_and_has_only_letters_that_a_text_can_carry(code):
    draft = phrases.draft_of(code)
    problems = {key: rules.problems(key, rules.tidied(key, text)) for key, text in draft.items()}
    assert {key: found for key, found in problems.items() if found} == {}
    assert [text for text in draft.values() if sms.letters_lost(text)] == []


@each_draft
def test_a_drafts_scripts_fit_a_text_and_its_levels_can_be_told_apart(db, code):
    country = create_country(TERRITORY[code])
    language = Language(code=code, name=phrases.DRAFTED[code][0], fallback="en")
    editing.save(language, None)
    editing.mark_checked(language, None, editing.digest_of_drafts(language))
    book = script_book()
    drafted = [key for key, script in SCRIPTS.items() if has_wording(script, code)]
    problems = {key: script_editing.preview(key, code, **book[key][code]).problems for key in drafted}
    assert {key: found for key, found in problems.items() if found} == {}
    with country.localised(code):
        names = {level_name(country, level) for level in LEVEL_NAMES}
    assert len(names) == len(LEVEL_NAMES) and max(map(len, names)) <= LONGEST_NAME
    word = marking.word(Mode.DRILL, code)
    notice = language.wording.get(STOPPED, STOPPED) % {"word": word}
    assert not marking.begins_with(notice, word)
    assert sms.length(sms.plain(notice)) <= sms.room(script_editing.USUAL_ADDRESS + "/a/" + "x" * 16)
