import gc
import weakref

from django.template.loader import render_to_string


class Shown:
    pass


def test_what_a_page_showed_is_freed_without_the_garbage_collector(rf):
    gc.disable()
    try:
        reference = weakref.ref(shown := Shown())
        render_to_string("catalogue/_tags.html", {"unused": shown}, rf.get("/"))
        del shown
        assert reference() is None
    finally:
        gc.enable()
