"""What a release offered is still there. Things may be added; none may go, move or change."""

import json

import pytest

from tools import interface

RELEASES = sorted(interface.RELEASES.glob("*.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def test_the_first_release_is_on_record():
    assert "a75da41" in [path.stem for path in RELEASES]


def test_python_programs_keep_working(release):
    today = interface.python_interface()
    for name, then in release["python"].items():
        now = today[name]
        assert set(then.get("members", [])) <= set(now.get("members", [])), name
        old, new = then.get("arguments", []), now.get("arguments", [])
        positional = [own for own in old if own[1] != "KEYWORD_ONLY"]
        assert new[: len(positional)] == positional, name
        assert all(own in new for own in old), name
        assert all(own[2] is not None for own in new if own not in old), name


def test_saved_models_and_scripts_keep_working(release):
    today = interface.processing_interface()
    for name, then in release["algorithms"].items():
        now = today[name]
        assert then["outputs"].items() <= now["outputs"].items(), name
        assert set(then["parameters"]) <= set(now["parameters"]), name
        for key, new in now["parameters"].items():
            old = then["parameters"].get(key)
            if old is None:
                assert new["optional"] or new["default"] is not None, (name, key)
                continue
            if "options" in old:
                new["options"] = new["options"][: len(old["options"])]
            new["optional"] &= old["optional"]
            assert new == old, (name, key)


def test_outputs_keep_their_fields_in_order(release):
    today = interface.output_fields()
    for output, then in release["fields"].items():
        assert [name for name in today[output] if name in then] == then, output
