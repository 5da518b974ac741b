"""Choose the faults that explain the evidence best, one at a time, and say how sure each is."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from scipy.special import logsumexp, softmax

from recipsim.kernels.compiler import Floats
from recipsim.studies.diagnosis.suspects import Suspect
from recipsim.system.faults import ChamberPlace

Key = TypeVar("Key", bound=Hashable)

# A pump with more faults than this at once is past diagnosing by its pressures.
_MOST_FAULTS = 4
# Kinds are named, likeliest first, until they hold this share of the odds. So is a cylinder, if it holds it alone.
_SURE = 0.95
# A fault is ruled out once it explains the recording so many times less well than no fault does.
_RULED_OUT = 20.0


class Evidence(Protocol):
    def log_likelihoods(self, theories: Sequence[Sequence[Suspect]]) -> Floats: ...


class Finding(NamedTuple):
    """`best` is the likeliest suspect. `places` are the chambers that it may be in, and None for the whole pump."""

    best: Suspect
    kinds: list[str]
    places: list[ChamberPlace | None]
    loss: float


class _Weighing(NamedTuple):
    """For each suspect, the logarithm of how much better the evidence is explained with it than without."""

    suspects: list[Suspect]
    gains: Floats

    @property
    def log_odds(self) -> Floats:
        return np.asarray(self.gains + [one.log_odds for one in self.suspects])

    @property
    def finds_one(self) -> bool:
        return bool(self.suspects) and logsumexp(self.log_odds) > 0

    @property
    def best(self) -> Suspect:
        return self.suspects[int(self.log_odds.argmax())]


class Search:
    def __init__(self, evidence: Sequence[Evidence], suspects: list[Suspect]) -> None:
        self._evidence, self._suspects = evidence, suspects
        self._weighings: dict[frozenset[Suspect], _Weighing] = {}
        self.faults = self._grown_from([])
        # Each of two like faults can be a poor guess alone, so that one at a time never finds them.
        if self.faults and (pairs := self._like_pairs()):
            odds = self._log_odds(pairs)
            if odds.max() > self.log_odds:
                self.faults = self._grown_from(self._reconsidered(pairs[int(odds.argmax())]))

    def _grown_from(self, faults: list[Suspect]) -> list[Suspect]:
        while len(faults) < _MOST_FAULTS and (weighing := self._beside(faults)).finds_one:
            count, faults = len(faults), self._reconsidered([*faults, weighing.best])
            if len(faults) <= count:
                break
        return faults

    def _like_pairs(self) -> list[list[Suspect]]:
        alike: dict[tuple[str, float], list[Suspect]] = {}
        for one in self._suspects:
            if one.place:
                alike.setdefault((one.kind, one.size), []).append(one)
        return [list(pair) for group in alike.values() for pair in combinations(group, 2)]

    def _log_odds(self, theories: Sequence[Sequence[Suspect]]) -> Floats:
        likelihoods = np.sum([evidence.log_likelihoods(theories) for evidence in self._evidence], axis=0)
        return np.asarray(likelihoods + [sum(fault.log_odds for fault in faults) for faults in theories])

    @property
    def log_odds(self) -> float:
        """Of the faults that were found, up to a constant that is the same for any search of the same readings."""
        return float(self._log_odds([self.faults])[0])

    def _beside(self, known: list[Suspect]) -> _Weighing:
        if (key := frozenset(known)) not in self._weighings:
            suspects = [one for one in self._suspects if not any(one.excludes(other) for other in known)]
            theories = [known, *([*known, one] for one in suspects)]
            total = np.sum([evidence.log_likelihoods(theories) for evidence in self._evidence], axis=0)
            self._weighings[key] = _Weighing(suspects, total[1:] - total[0])
        return self._weighings[key]

    def _reconsidered(self, faults: list[Suspect]) -> list[Suspect]:
        """An earlier fault may have stood in for the newest, so each is chosen again beside the others."""
        for fault in faults[:-1]:
            others = [one for one in faults if one is not fault]
            weighing = self._beside(others)
            faults = [*others, weighing.best] if weighing.finds_one else others
        return faults

    def findings(self) -> list[Finding]:
        """The costliest first."""
        found = []
        for fault in self.faults:
            weighing = self._beside([one for one in self.faults if one is not fault])
            shares, suspects = softmax(weighing.log_odds), weighing.suspects
            kinds = _likeliest((one.kind for one in suspects), shares)
            places = _likeliest((one.place for one in suspects), shares)
            named = [share if one.kind in kinds else 0.0 for one, share in zip(suspects, shares, strict=True)]
            found.append(
                Finding(fault, kinds, places, float(np.average([one.loss for one in suspects], weights=named)))
            )
        return sorted(found, key=lambda one: -one.loss)

    def not_ruled_out(self) -> list[Suspect]:
        """The further faults that the pump could have, for all that this recording shows."""
        weighing = self._beside(self.faults)
        return [one for one, gain in zip(*weighing, strict=True) if gain > -np.log(_RULED_OUT)]


def _likeliest(keys: Iterable[Key], shares: Floats) -> list[Key]:
    totals: dict[Key, float] = {}
    for key, share in zip(keys, shares, strict=True):
        totals[key] = totals.get(key, 0.0) + share
    ranked = sorted(totals, key=lambda key: -round(totals[key], 6))
    return ranked[: int(np.searchsorted(np.cumsum([totals[key] for key in ranked]), _SURE)) + 1]
