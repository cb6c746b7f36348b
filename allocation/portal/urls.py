from django.urls import include, path

from allocation.views.participant import applicants, entrance, lecturer, student

_student_routes = [
    path("", student.home, name="student_home"),
    path("choices/", student.choose, name="student_choose"),
    path("choices/draft/", student.save_draft, name="student_draft"),
    path("own-project/", student.own_project, name="student_own_project"),
]

_lecturer_routes = [
    path("", lecturer.home, name="lecturer_home"),
    path("projects/new/", lecturer.project, name="lecturer_project_add"),
    path("projects/<int:pk>/", lecturer.project, name="lecturer_project"),
    path("proposals/<int:proposal_pk>/", lecturer.project, name="lecturer_proposal"),
    path("ideas/<int:pk>/", lecturer.student_idea, name="lecturer_idea"),
    path("students.<slug:ending>", lecturer.download_students, name="lecturer_download"),
    path("applicants/grades/", applicants.grade, name="lecturer_grade"),
    path("applicants/order/", applicants.order, name="lecturer_order"),
    path("applicants/order/draft/", applicants.save_draft, name="lecturer_draft"),
    path("applicants/no-preference/", applicants.no_preference, name="lecturer_no_preference"),
    path("applicants/<int:pk>/veto/", applicants.veto, name="lecturer_veto"),
]

urlpatterns = [
    path("go/<str:token>/", entrance.personal_link, name="personal_link"),
    path("leave/", entrance.leave, name="leave"),
    path("demo/<slug:role>/", entrance.demo_role, name="demo_role"),
    path("student/<int:person_id>/", include(_student_routes)),
    path("lecturer/<int:person_id>/", include(_lecturer_routes)),
]
