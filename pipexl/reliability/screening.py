"""Which cases are far safer than they need be, from a search for failure with no sampling."""

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.reliability import auto
from pipexl.reliability.batch import Margins
from pipexl.reliability.problem import Problem, Settings

_SHARE_OF_TARGET = 0.5


def clear_distances(problem: Problem, targets: Array, settings: Settings) -> Array:
    """Each case's distance to its nearest failure, where all that lies further out is less likely than its target.

    Else NaN: also where no failure was found, or the problem has thin layers, which both need a longer search.
    """
    distances, margins = np.full(problem.cases, np.nan), Margins(problem)
    with np.errstate(all="ignore"):
        radii = np.sqrt(special.chdtri(problem.dimension, _SHARE_OF_TARGET * targets))
        # A search reaches to about the root of beta squared and 18, so this takes it somewhat past the radius.
        betas = np.sqrt(np.maximum(radii**2 - 12, 1))
        for block in () if problem.switching else auto.blocks(problem):
            if (cases := block[~auto.is_common(margins, block, settings)]).size:
                surveyed = auto.survey(margins, cases, settings, betas[cases].tolist())[1]
                distances[cases] = [regions.surely_nearest for _, regions in surveyed]
    return np.where(np.isfinite(distances) & (distances > radii), distances, np.nan)
