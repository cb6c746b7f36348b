import time
from concurrent.futures import ThreadPoolExecutor

from allocation.common.locking import locked
from allocation.models import Mail, Outcome, Publication
from allocation.rounds.team import add_coordinator
from allocation.solver import Goal, Method
from tests.cast import finished_run


def test_two_coordinators_publishing_at_once_publish_one_allocation(
    site, round_, coordinator, outsider
):
    add_coordinator(round_, outsider.email, outsider.name)
    runs = [finished_run(round_, method=Method.APPROX, goal=Goal.SIZE, seed=n) for n in (1, 2)]
    site.start_redis()
    site.start_gunicorn("--workers", "2")
    browsers = [site.browser(coordinator), site.browser(outsider)]

    def publish(browser, run):
        return browser.post(
            f"{run.get_absolute_url()}publish/", data={"replaces": 0, "revision": 0}
        )

    with ThreadPoolExecutor() as pool:
        with locked(round_):  # so that both have read "nothing is published" before either writes
            replies = pool.map(publish, browsers, runs)
            time.sleep(1)
        loser, winner = sorted(replies, key=lambda reply: reply.status_code)
    assert (loser.status_code, winner.status_code) == (200, 302)
    assert "was published a moment ago, so this one was not" in loser.text
    assert winner.request.url.path.startswith(Publication.objects.get().run.get_absolute_url())
    assert (Outcome.objects.count(), Mail.objects.count()) == (5, 7)
