import random

import numpy as np
import pytest

from crewflow_solver.model.ordering import Ordering
from tests.support.cases import grid
from tests.support.oracle import allowed_orders


@pytest.mark.parametrize("seed", range(8))
def test_an_allowed_order_is_found_whenever_one_exists(seed):
    rng = random.Random(seed)
    for _ in range(40):
        project = grid([[1]] * 6)
        hidden = rng.sample([unit.id for unit in project.units], 6)
        for _ in range(rng.randint(0, 6)):
            first, second = sorted(rng.sample(range(6), 2))
            project.order_rules.add(before_unit_id=hidden[first], after_unit_id=hidden[second])
        for unit, position in zip(
            project.units, rng.sample(range(1, 7), rng.randint(0, 3)), strict=False
        ):
            unit.pinned_position = position
        ordering, expected = Ordering(project), list(allowed_orders(project))
        found = ordering.nearest_allowed(np.arange(6))
        assert (ordering.to_ids(found) in expected) if expected else found is None
        assert list(map(ordering.to_ids, ordering.all_allowed(720))) == expected
