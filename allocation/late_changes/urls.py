from django.urls import path

from allocation.access.routes import round_routes, run_routes
from allocation.late_changes.views import by_hand, live, updating, withdrawals
from allocation.roster.views.records import KINDS

urlpatterns = [
    round_routes(
        *(
            path(
                f"{kind.table_route}/<int:pk>/{verb}/",
                view,
                {"kind": kind},
                name=f"{kind.noun}_{verb}",
            )
            for kind in KINDS
            for verb, view in (("withdraw", withdrawals.withdraw), ("restore", withdrawals.restore))
        )
    ),
    round_routes(path("allocation/", live.allocation, name="allocation")),
    run_routes(
        path("update/", updating.update, name="run_update"),
        path("undo/<int:position>/", by_hand.undo, name="run_undo"),
        path("students/<int:pk>/move/", by_hand.move, name="run_move"),
    ),
]
