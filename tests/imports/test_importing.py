import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from allocation.common.loading import load_round
from allocation.domain import limits
from tests.cast import SMALL_ROUND


@pytest.fixture
def send(signed_in, round_):
    def send(files):
        sources = [SimpleUploadedFile(name, text.encode()) for name, text in files.items()]
        return signed_in.post(
            reverse("import", args=[round_.pk]), {"sources": sources}, follow=True
        )

    return send


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({}, "Choose at least one file"),
        ({"mapping.json": "{}"}, "Choose the files that the mapping is for"),
        ({"rules.json": '{"teams": [1]}', "a.csv": "x"}, "the only JSON that Placewell reads"),
        ({"mapping.json": "{", "a.csv": "x"}, "not valid JSON"),
        ({f"{number}.csv": "x" for number in range(limits.MAX_FILES + 1)}, "limit of 20 files"),
        ({"a.csv": "x" * (limits.MAX_BYTES + 1)}, "limit of 25 MB"),
    ],
)
def test_an_unusable_upload_is_refused_and_not_kept(send, round_, files, words):
    assert words in send(files).text
    assert not round_.uploads.exists()


def test_a_saved_mapping_can_be_uploaded_beside_the_files(send):
    files = {"form.csv": "Student,Choice 1\nS1,Mapz"}
    assert "1 question before importing" in send(files).text
    files["mapping.json"] = json.dumps({"projects": {"Mapz": "P2"}})
    assert "<ins>P2</ins>" in send(files).text


def test_a_files_text_stays_text_in_the_preview_and_its_list_of_problems(send, signed_in, round_):
    page = send({"=<i>a.csv": "Student,Choice 1,<i>b\nS1,<i>c,<i>d\n,P1,"}).text
    assert "<i>" not in page
    assert all(f"&lt;i&gt;{letter}" in page for letter in "abcd")
    address = reverse("import_problems", args=[round_.pk, round_.uploads.get().pk])
    assert "Problem,'=<i>a.csv,,A3," in signed_in.get(address).content.decode()


def test_confirming_twice_imports_once(send, signed_in, round_):
    preview = send({"form.csv": "Student,Choice 1\nS6,P1"})
    form = {"action": "import", "digest": preview.context["preview"]["digest"]}
    for _ in range(2):
        reply = signed_in.post(preview.request["PATH_INFO"], form, follow=True)
        assert "The files are imported." in reply.text
    assert round_.audit_entries.filter(action__startswith="Imported").count() == 1


def test_a_discarded_upload_cannot_be_confirmed(send, signed_in, round_):
    preview = send({"form.csv": "Student,Choice 1\nS6,P1"})
    signed_in.post(reverse("import_discard", args=[round_.pk, round_.uploads.get().pk]))
    form = {"action": "import", "digest": preview.context["preview"]["digest"]}
    assert "discarded" in signed_in.post(preview.request["PATH_INFO"], form, follow=True).text
    assert load_round(round_) == SMALL_ROUND
