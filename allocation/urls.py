from django.urls import URLPattern, URLResolver, include, path

from allocation.views import home
from allocation.views.coordinator import (
    by_hand,
    comparison,
    decisions,
    demand,
    imports,
    outbox,
    people,
    personal_data,
    proposals,
    publishing,
    ranks,
    records,
    results,
    rounds,
    runs,
    stages,
    tables,
    team,
    withdrawals,
)


def _record_routes(kind: records.Kind) -> list[URLPattern]:
    table, given = kind.table_route, {"kind": kind}
    return [
        path(f"{table}/", getattr(tables, table), name=table),
        path(f"{table}/new/", records.edit, given, name=f"{kind.noun}_add"),
        path(f"{table}/<int:pk>/", records.edit, given, name=f"{kind.noun}_edit"),
        path(f"{table}/<int:pk>/remove/", records.remove, given, name=f"{kind.noun}_remove"),
        path(
            f"{table}/<int:pk>/withdraw/", withdrawals.withdraw, given, name=f"{kind.noun}_withdraw"
        ),
        path(f"{table}/<int:pk>/restore/", withdrawals.restore, given, name=f"{kind.noun}_restore"),
    ]


_online_routes = [
    path("", stages.stage_list, name="stages"),
    path("stages/<slug:kind>/", stages.stage_detail, name="stage"),
    path("stages/<slug:kind>/close/", stages.close, name="stage_close"),
    path("stages/<slug:kind>/remind/", stages.remind, name="stage_remind"),
    path("stages/<slug:kind>/links.csv", stages.download_links, name="stage_links"),
    path("rules/", stages.rules, name="rules"),
    path("demand/", demand.demand, name="demand"),
    path("proposals/", proposals.proposal_list, name="proposals"),
    path("proposals/<int:pk>/", proposals.proposal_detail, name="proposal"),
    path("outbox/", outbox.mail_list, name="outbox"),
    path("outbox/<int:pk>/", outbox.mail_detail, name="outbox_mail"),
    path("outbox/retry/", outbox.retry, name="outbox_retry"),
    path("outbox/messages.csv", outbox.merge, name="outbox_merge"),
    path("outbox/sent/", outbox.mark_merged, name="outbox_merged"),
]

_run_routes = [
    path("", runs.run_detail, name="run_detail"),
    path("progress/", runs.progress, name="run_progress"),
    path("cancel/", runs.cancel, name="run_cancel"),
    path("stop/", runs.stop, name="run_stop"),
    path("update/", runs.update, name="run_update"),
    path("gains/", runs.find_gains, name="run_gains"),
    path("gains/<int:position>/try/", runs.what_if, name="run_what_if"),
    path("compare/", comparison.compare, name="run_compare"),
    path("publish/", publishing.publish, name="publish"),
    path("undo/<int:position>/", by_hand.undo, name="run_undo"),
    path("students/<int:pk>/", results.explanation, name="result_student"),
    path("students/<int:pk>/move/", by_hand.move, name="run_move"),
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
    path("settings/coordinators/", team.coordinators, name="round_team"),
    path("settings/coordinators/<int:pk>/remove/", team.remove, name="round_team_remove"),
    path("settings/log/", team.audit_log, name="audit_log"),
    path("settings/personal-data/", personal_data.search, name="personal_data"),
    path("settings/personal-data/export/", personal_data.export, name="personal_data_export"),
    path("settings/personal-data/erase/", personal_data.erase, name="personal_data_erase"),
    path("settings/personal-data/anonymise/", personal_data.anonymise, name="round_anonymise"),
    path("settings/copy/", rounds.copy, name="round_copy"),
    path("delete/", rounds.delete, name="round_delete"),
    path("input.xlsx", rounds.export_input, name="round_input"),
    path("import/", imports.upload, name="import"),
    path("import/<int:pk>/", imports.preview, name="import_preview"),
    path("import/<int:pk>/problems.csv", imports.problems, name="import_problems"),
    path("import/<int:pk>/mapping.json", imports.mapping, name="import_mapping"),
    path("import/<int:pk>/progress/", imports.progress, name="import_progress"),
    path("import/<int:pk>/undo/", imports.undo, name="import_undo"),
    path("import/<int:pk>/discard/", imports.discard, name="import_discard"),
    *(route for kind in records.KINDS for route in _record_routes(kind)),
    path("lecturers/<int:pk>/ranking/", ranks.ranking, name="lecturer_ranking"),
    *(
        path(
            f"{kind.table_route}/<int:pk>/online/",
            people.online,
            {"kind": kind},
            name=f"{kind.noun}_online",
        )
        for kind in records.KINDS
        if kind.noun != "project"
    ),
    path("students/exceptions/", decisions.decisions, name="decisions"),
    path("students/exceptions/pins/<int:pk>/remove/", decisions.remove_pin, name="pin_remove"),
    path("students/exceptions/vetoes/<int:pk>/remove/", decisions.remove_veto, name="veto_remove"),
    path("online/", include(_online_routes)),
    path("runs/published/", publishing.publications, name="publications"),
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
