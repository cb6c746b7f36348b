"""The part of `full_round` that students make their cases in, and lecturers sign off."""

from allocation.models import Document, ProjectProposal
from allocation.rounds import managing


def pdf_saying(text):
    return b"%PDF-1.4\n% " + text.encode() + b"\nxref\ntrailer\n<<>>\nstartxref\n9\n%%EOF\n"


def make_cases(round_, words):
    ana, _, cy, _, _ = round_.students.all()
    _, birds, spare = round_.projects.all()[:3]
    rules = {
        **dict.fromkeys(("asks_statements", "asks_document", "sign_off_allowed"), True),
        "shown_columns": [words("column")],
        "hidden_project_columns": ["Budget"],
        "contact": words("contact"),
    }
    managing.update_rules(round_, rules)
    ProjectProposal.objects.filter(lecturer__round=round_).update(tags=[words("tag")])
    ana.bookmarks.create(project=spare)
    ana.statements.create(project=birds, text=words("ana statement"))
    ana.signoffs.create(project=birds, agreed=True)
    content = pdf_saying(words("ana document"))
    Document.objects.create(student=ana, content=content, size=len(content))
    round_.students.filter(pk=cy.pk).update(removed_choices=[words("gone title")])
