"""Seeded convex QPs, sparse and dense. Each has an optimum, and about as many columns as it is asked for."""

from __future__ import annotations

from typing import Any

import numpy as np
from dikin import Problem
from scipy import sparse

_FACTORS, _SECTORS = 40, 20
_ROW_LENGTH, _SAMPLES_PER_FEATURE = 10, 20
_STATES, _INPUTS = 14, 6


def portfolio(columns: int) -> Problem:
    """Markowitz's long-only portfolio. The risk is that of correlated factors, and each asset's own."""
    rng = np.random.default_rng(1)
    assets = max(columns - _FACTORS, _SECTORS)
    loadings = rng.normal(size=(_FACTORS, assets)) * (rng.random((_FACTORS, assets)) < 0.5)
    factor_risk = np.cov(0.01 * rng.normal(size=(_FACTORS, 3 * _FACTORS)))
    Q = sparse.block_diag([sparse.diags(rng.uniform(0.01, 0.09, assets)), factor_risk])
    sectors = sparse.coo_array((np.ones(assets), (np.arange(assets) % _SECTORS, np.arange(assets))))
    A = sparse.bmat([[loadings, -sparse.identity(_FACTORS)], [np.ones((1, assets)), None], [sectors, None]])
    return Problem(
        np.r_[-rng.normal(0.05, 0.03, assets), np.zeros(_FACTORS)],
        A,
        Q=20 * Q,
        row_lower=np.r_[np.zeros(_FACTORS), 1, np.full(_SECTORS, -np.inf)],
        row_upper=np.r_[np.zeros(_FACTORS), 1, np.full(_SECTORS, 1.2 / _SECTORS)],
        lower=np.r_[np.zeros(assets), np.full(_FACTORS, -np.inf)],
    )


def lasso(columns: int) -> Problem:
    """Least squares with an L1 penalty, in the weights, bounds on their sizes, and the residuals."""
    rng = np.random.default_rng(2)
    n = max(columns // (_SAMPLES_PER_FEATURE + 2), _ROW_LENGTH)
    m = _SAMPLES_PER_FEATURE * n
    places = np.repeat(np.arange(m), _ROW_LENGTH), rng.integers(n, size=m * _ROW_LENGTH)
    X = sparse.coo_array((rng.normal(size=m * _ROW_LENGTH), places), shape=(m, n))
    b = X @ (rng.normal(size=n) * (rng.random(n) < 0.2)) + rng.normal(size=m)
    one = sparse.identity(n)
    return Problem(
        np.r_[np.zeros(n), np.full(n, 0.1 * abs(X.T @ b).max()), np.zeros(m)],
        sparse.bmat([[X, None, -sparse.identity(m)], [one, -one, None], [-one, -one, None]]),
        Q=sparse.diags(np.r_[np.zeros(2 * n), np.ones(m)]),
        row_lower=np.r_[b, np.full(2 * n, -np.inf)],
        row_upper=np.r_[b, np.zeros(2 * n)],
        lower=-np.inf,
    )


def control(columns: int) -> Problem:
    """A stable linear system follows a moving target, within limits on its states and inputs."""
    rng = np.random.default_rng(3)
    steps = max(columns // (_STATES + _INPUTS), 2)
    dynamics = 0.95 * np.linalg.qr(np.eye(_STATES) + 0.1 * rng.normal(size=(_STATES, _STATES)))[0]
    outputs = rng.normal(size=(_INPUTS, _STATES))
    each = sparse.identity(steps)
    A = sparse.hstack(
        [
            sparse.identity(steps * _STATES) - sparse.kron(sparse.eye(steps, k=-1), dynamics),
            sparse.kron(each, -0.3 * rng.normal(size=(_STATES, _INPUTS))),
        ]
    )
    targets = 3 * np.sin(np.outer(np.arange(steps), rng.uniform(0.02, 0.2, _INPUTS)))
    limits = np.repeat([1.0, 0.5], [steps * _STATES, steps * _INPUTS])
    return Problem(
        np.r_[-(targets @ outputs).ravel(), np.zeros(steps * _INPUTS)],
        A,
        Q=sparse.block_diag([sparse.kron(each, outputs.T @ outputs), 0.1 * sparse.identity(steps * _INPUTS)]),
        row_lower=0,
        row_upper=0,
        lower=-limits,
        upper=limits,
        offset=np.sum(targets**2) / 2,
    )


def _dense_portfolio(assets: int, risk_aversion: float, lower: float, upper: float) -> dict[str, Any]:
    """The arguments of a Problem: a sample covariance, a budget, and a limit on each of five sectors."""
    rng = np.random.default_rng(4)
    days, sectors = 2 * assets, 5
    returns = 0.05 * rng.normal(size=(days, 10)) @ rng.normal(0.3, 1, (10, assets))
    returns += rng.normal(size=(days, assets)) * rng.uniform(0.1, 0.3, assets)
    return {
        "c": -rng.normal(0.05, 0.03, assets),
        "A": np.vstack([np.ones(assets), np.arange(assets) % sectors == np.arange(sectors)[:, None]]),
        "Q": risk_aversion * np.cov(returns.T),
        "row_lower": np.r_[1, np.full(sectors, -np.inf)],
        "row_upper": np.r_[1, np.full(sectors, 1.1 / sectors)],
        "lower": np.full(assets, lower),
        "upper": np.full(assets, upper),
    }


def long_only(assets: int) -> dict[str, Any]:
    """Few assets are held."""
    return _dense_portfolio(assets, 10, 0, np.inf)


def long_short(assets: int) -> dict[str, Any]:
    """Most weights lie between their limits."""
    return _dense_portfolio(assets, 0.4 * assets, -8 / assets, 8 / assets)


FAMILIES = {"portfolio": portfolio, "lasso": lasso, "control": control}
DENSE_FAMILIES = {"long only": long_only, "long and short": long_short}
