"""Plain Monte Carlo, in constant memory. Each case stops as soon as it is accurate enough."""

import numpy as np
from scipy import special

from pipexl.arrays import Array, Indices
from pipexl.precision import single_precision
from pipexl.reliability.doubts import Kind, doubt
from pipexl.reliability.problem import MOST_CALLS, Estimate, Problem, Response, Settings
from pipexl.reliability.sampling import CHUNK, case_blocks, normal_chunks, over_chunks
from pipexl.reliability.tally import Z95, accuracy_doubt, undefined_doubt

# Costs a few milliseconds, and steadies differences between large probabilities.
LEAST_CHUNKS = 4


def chunk_size(settings: Settings) -> int:
    return int(np.clip(CHUNK * (0.01 / (settings.accuracy or 0.01)) ** 2, 512, CHUNK))


def count_failures(
    problem: Problem, settings: Settings, cases: Indices | None = None, least_chunks: int = LEAST_CHUNKS
) -> list[Estimate]:
    cases = np.arange(problem.cases) if cases is None else cases
    calls, failures, _ = counts = np.zeros((3, len(cases)), dtype=np.int64)
    wanted, active, stages = settings.wanted_cov, np.arange(len(cases)), []

    @single_precision()
    def count(points: Array) -> Indices:
        # A thread that runs ahead may also count cases that stop meanwhile. Those counts go unused.
        found, size = np.zeros(counts.shape, dtype=np.int64), points.shape[-1]
        found[0] = size
        for rows in case_blocks(active, size):
            margin = problem.margin(points, cases[rows])
            found[1, rows] = [size - np.count_nonzero(safe) for safe in margin >= 0]
            if np.isnan(margin.min()):
                found[2, rows] = np.isnan(margin).sum(axis=1)
        return found

    chunks = over_chunks(count, settings.seed, problem.dimension, settings.samples or MOST_CALLS, chunk_size(settings))
    for number, found in enumerate(chunks, start=1):
        counts[:, active] += found[:, active]
        if number <= LEAST_CHUNKS or number.bit_count() == 1:
            stages.append(counts.copy())
        if wanted:
            safe_share = 1 - failures[active] / calls[active]
            too_few = (number < least_chunks) & (safe_share > 0)
            active = active[too_few | (failures[active] * wanted**2 < safe_share)]
            if not active.size:
                break
    return [_counted(case, settings) for case in np.transpose([*stages, counts], (2, 1, 0))]


def _counted(stages: Indices, settings: Settings) -> Estimate:
    """From the counts at each stage, with Clopper and Pearson's interval. Undefined samples count as failures,
    except in the lower bound."""
    calls, failures, undefined = stages
    certain, unseen = failures - undefined, -np.expm1(np.log(0.05) / calls)
    lower = np.where(certain > 0, special.betaincinv(certain, calls - certain + 1, 0.025), 0.0)
    upper = np.where(failures < calls, special.betaincinv(failures + 1, calls - failures, 0.975), 1.0)
    value, upper = np.where(failures > 0, (failures / calls, upper), unseen)
    history = tuple(dict.fromkeys(zip(calls.tolist(), value.tolist(), lower.tolist(), upper.tolist(), strict=True)))
    count, *answer = history[-1]
    if failures[-1]:
        doubts = accuracy_doubt(np.sqrt(1 / failures[-1] - 1 / count), count, settings)
        doubts += undefined_doubt(undefined[-1] / count, value[-1])
    else:
        doubts = (doubt(Kind.NO_FAILURE_SEEN, count),)
    return Estimate(answer[0], answer[1], answer[2], "mc", count, doubts, history)


def average(response: Response, dimension: int, cases: Indices, settings: Settings) -> tuple[list[Estimate], Array]:
    """The mean of a response that is never negative, and its largest sample. Both are NaN where any sample is."""
    calls = np.zeros(len(cases), dtype=np.int64)
    total, squares, highest, error = np.zeros((4, len(cases)))
    active = np.arange(len(cases))

    def add_up(points: Array) -> tuple[int, Array]:
        found = np.zeros((3, len(cases)))
        for rows in case_blocks(active, points.shape[-1]):
            values = response(points, cases[rows])
            found[:, rows] = values.sum(axis=1), np.square(values).sum(axis=1), values.max(axis=1)
        return points.shape[-1], found

    for size, found in over_chunks(add_up, settings.seed, dimension, settings.budget):
        total[active] += found[0, active]
        squares[active] += found[1, active]
        highest[active] = np.maximum(highest[active], found[2, active])
        calls[active] += size
        mean = total / calls
        error = np.sqrt(np.maximum(squares / calls - mean**2, 0) / calls)
        if settings.wanted_cov:
            active = active[error[active] > settings.wanted_cov * mean[active]]
            if not active.size:
                break
    estimates = [
        Estimate(m, max(m - Z95 * e, 0.0), m + Z95 * e, "mc", n, accuracy_doubt(e / m if m else 0.0, n, settings))
        for m, e, n in zip(mean.tolist(), error.tolist(), calls.tolist(), strict=True)
    ]
    return estimates, highest


@single_precision()
def sample(response: Response, dimension: int, case: int, seed: int, count: int) -> Array:
    """One case's response at the first `count` points of the seed's stream."""
    cases = np.array([case])
    return np.concatenate([response(points, cases)[0] for points in normal_chunks(seed, dimension, count)])
