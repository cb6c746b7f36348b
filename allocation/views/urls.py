from django.urls import URLPattern, URLResolver, include, path

from allocation.views import home
from allocation.views.coordinator import imports, ranks, records, results, rounds, runs, tables


def _record_routes(kind: records.Kind) -> list[URLPattern]:
    table, given = kind.table_route, {"kind": kind}
    return [
        path(f"{table}/", getattr(tables, table), name=table),
        path(f"{table}/new/", records.edit, given, name=f"{kind.noun}_add"),
        path(f"{table}/<int:pk>/", records.edit, given, name=f"{kind.noun}_edit"),
        path(f"{table}/<int:pk>/remove/", records.remove, given, name=f"{kind.noun}_remove"),
    ]


_run_routes = [
    path("", runs.run_detail, name="run_detail"),
    path("progress/", runs.progress, name="run_progress"),
    path("cancel/", runs.cancel, name="run_cancel"),
    path("students/", results.by_student, name="result_students"),
    path("projects/", results.by_project, name="result_projects"),
    path("lecturers/", results.by_lecturer, name="result_lecturers"),
    path("unplaced/", results.unplaced, name="result_unplaced"),
    path("allocation.<slug:ending>", results.export, name="result_export"),
    path("input.xlsx", results.export_input, name="run_input"),
]

_coordinator_routes: list[URLPattern | URLResolver] = [
    path("", rounds.overview, name="round_overview"),
    path("settings/", rounds.settings, name="round_settings"),
    path("delete/", rounds.delete, name="round_delete"),
    path("input.xlsx", rounds.export_input, name="round_input"),
    path("import/", imports.upload, name="import"),
    path("import/<int:pk>/", imports.preview, name="import_preview"),
    path("import/<int:pk>/problems.csv", imports.problems, name="import_problems"),
    path("import/<int:pk>/discard/", imports.discard, name="import_discard"),
    *(route for kind in records.KINDS for route in _record_routes(kind)),
    path("lecturers/<int:pk>/ranking/", ranks.ranking, name="lecturer_ranking"),
    path("runs/", runs.run_list, name="runs"),
    path("runs/<int:number>/", include(_run_routes)),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("", include("allocation.views.participant.urls")),
    path("template.xlsx", imports.template, name="template"),
    path("rounds/new/", home.new_round, name="round_new"),
    path("rounds/<int:round_id>/", include(_coordinator_routes)),
]
