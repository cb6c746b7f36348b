from django.urls import path

from allocation.access.routes import lecturer_routes, round_routes, student_routes
from allocation.preferences.views import applicants, partners, people, student
from allocation.roster.views.records import KINDS

urlpatterns = [
    student_routes(
        path("choices/", student.choose, name="student_choose"),
        path("choices/draft/", student.save_draft, name="student_draft"),
        path("projects/<int:pk>/", student.project, name="student_project_page"),
        path("shortlist/", student.shortlist, name="student_shortlist"),
        path("partners/", partners.partners, name="student_partners"),
    ),
    lecturer_routes(
        path("applicants/grades/", applicants.grade, name="lecturer_grade"),
        path("applicants/order/", applicants.order, name="lecturer_order"),
        path("applicants/order/draft/", applicants.save_draft, name="lecturer_draft"),
        path("applicants/no-preference/", applicants.no_preference, name="lecturer_no_preference"),
        path("applicants/<int:pk>/veto/", applicants.veto, name="lecturer_veto"),
    ),
    round_routes(
        *(
            path(
                f"{kind.table_route}/<int:pk>/online/",
                people.online,
                {"kind": kind},
                name=f"{kind.noun}_online",
            )
            for kind in KINDS
            if kind.noun != "project"
        )
    ),
]
