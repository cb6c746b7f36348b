from dataclasses import replace

from tests.solver.enumeration import instances


def plain_instances(most_places=2):
    """Tiny, and without pins or vetoes, which the baselines know nothing of."""
    return instances(most_students=5, most_projects=4, most_places=most_places).map(
        lambda instance: replace(instance, pins={}, vetoes=())
    )
