"""Vapour diffusing through stacks of layers: the one solver, for predictions and for the material's fit.

    ∂w/∂t = ∂/∂x (δ · ∂p/∂x)                 p is vapour pressure, and w is water in kg/m³
    w     = isotherm(p / p_sat(T))           with hysteresis, and a shift with temperature
    flux  = (p_air − p) / R                  at an open face, and likewise across a paint
    C·dT/dt = h·(T_air − T) + L·flux         water taken up may warm a stack, which holds more back

Finite volumes in space, and the two-step backward formula in time. Each cell keeps count of its own water, so
none is lost where the isotherm is taken as straight for a step. A step costs nearly the same for ten stacks
as for one, so a fit gets all of its derivatives from one pass, and a prediction its whole band.
"""

from collections.abc import Callable, Iterator, Sequence
from math import inf

import numpy as np
from scipy.linalg.lapack import dptsv

from dewscale._moisture.layers import Cells, Stack
from dewscale._moisture.sorbent import ISOTHERM_C, SATURATION_PER_K, SORPTION_J_PER_KG, turned
from dewscale._moisture.specimen import Array

# The step's length over the last one's, then `now` and `carry`:
# a rate of change is now × (the change in this step − carry × the change in the last).
Step = tuple[float, float, float]
# Air that the stacks themselves affect. It is told that each takes up conductance × p_air − release, in
# kg/(m² s), and answers with the p_air in front of each cell.
Air = Callable[[Array, Array], Array]

_MOST_K = 20  # between stack and air, so that a wild trial of the fit cannot overflow
_MOST_PASSES = 12  # in one step


def steps(t_s: Array) -> Iterator[Step]:
    """The steps between these moments. None should be much over twice as long as the last."""
    last_s = inf
    for length_s in map(float, np.diff(t_s)):
        ratio, last_s = length_s / last_s, length_s
        yield ratio, (1 + 2 * ratio) / (1 + ratio) / length_s, ratio * ratio / (1 + 2 * ratio)


class _Warming:
    """The heat of sorption. Made linear about a guess, it acts as one more resistance at each face."""

    def __init__(self, stacks: Sequence[Stack], start_c: Array) -> None:
        insulation = np.array([stack.insulation for stack in stacks])
        self._lag_s = insulation * [stack.heat_j_per_m2_k for stack in stacks]
        self._k_per_flux = SORPTION_J_PER_KG * insulation
        self._stack_c, self._change_k = start_c, 0 * start_c

    def begin(self, step: Step, air_c: Array, full_pa: Array, face_rh: Array) -> tuple[Array, Array, Array]:
        """Each stack's saturation pressure, its added resistance, and the pressure that its warmth adds."""
        ratio, now, carry = step
        above_k, follows = self._stack_c - air_c, 1 / (1 + now * self._lag_s)
        guess_k = above_k + ratio * self._change_k
        idle_k = (1 - follows) * (above_k + carry * self._change_k)  # if no water were to move
        self._idle_change_k, self._warming = idle_k - above_k, follows * self._k_per_flux
        full_pa = full_pa * np.exp(SATURATION_PER_K * np.minimum(np.maximum(guess_k, -_MOST_K), _MOST_K))
        pa_per_k = SATURATION_PER_K * full_pa * np.maximum(face_rh, 0)
        return full_pa, pa_per_k * self._warming, pa_per_k * (idle_k - guess_k)

    def end(self, flux: Array) -> None:
        self._change_k = self._idle_change_k + self._warming * flux
        self._stack_c = self._stack_c + self._change_k


class Diffusion:
    """The state of some stacks. Temperatures and pressures have an entry for each stack."""

    def __init__(self, stacks: Sequence[Stack], cells: Cells, start_c: Array, tolerance: float = inf) -> None:
        """A step is solved again until no cell's RH is further than `tolerance` from the guess."""
        self._cells = cells
        self._hysteretic, self._shifts = bool(cells.loop.any()), bool(cells.rh_per_k.any())
        self._tolerance = tolerance if cells.curved or cells.mu_varies or self._hysteretic else inf
        self._open = any(stack.back_resistance < inf for stack in stacks)
        self._warming = _Warming(stacks, start_c) if any(stack.insulation for stack in stacks) else None
        self._rh = np.array([stack.start_rh for stack in stacks])[cells.stack]
        felt = self._rh - self._shift(start_c)
        self._intercept, self._store = cells.tangents(felt)
        self.water = self._intercept + self._store * felt  # kg/m² in each cell
        self._side, self._rh_change, self._water_change = np.zeros((3, len(self._rh)))
        self._known = np.zeros((len(self._rh), 2), order="F")
        self._connect(self._rh)

    def _shift(self, stack_c: Array) -> Array:
        return np.asarray(self._cells.rh_per_k * (stack_c - ISOTHERM_C)[self._cells.stack])

    def _connect(self, rh: Array) -> None:
        """The part of the matrix that is not storage. The faces are left out of it if they warm."""
        cells = self._cells
        onward, self._face, self._back = cells.conductances(rh)
        self._between, self._links = -onward, np.zeros(len(rh))
        self._links[1:] = onward
        self._links[:-1] += onward
        self._links[cells.backs] += self._back
        if not self._warming:
            self._links[cells.faces] += self._face
            self._known[cells.faces, 1] = self._face

    def advance(
        self, step: Step, stack_c: Array, full_pa: Array, air: Air | Array, behind_pa: float = 0.0
    ) -> None:
        """`air` may be its vapour pressure, where that is given. The values are those at the step's end."""
        (ratio, now, carry), cells, rh, faces = step, self._cells, self._rh, self._cells.faces
        if warming := self._warming:
            full_pa, resistance, warmth_pa = warming.begin(step, stack_c, full_pa, rh[faces])
        cell_pa, shift = full_pa[cells.stack], self._shift(stack_c) if self._shifts else None
        guess, due = rh + ratio * self._rh_change, self.water + carry * self._water_change
        for _ in range(_MOST_PASSES):
            # Near the guess, a cell holds base + store × its RH.
            lag = cells.loop * turned(self._side, guess - rh, cells.turn) if self._hysteretic else None
            if shift is not None:
                lag = shift if lag is None else lag + shift
            if cells.curved:
                self._intercept, self._store = cells.tangents(guess if lag is None else guess - lag)
            if cells.mu_varies:
                self._connect(guess)
            store, face = self._store, self._face
            base = self._intercept if lag is None else self._intercept - store * lag
            diagonal, known = now * store / cell_pa + self._links, now * (due - base)
            if self._open:
                known[cells.backs] += self._back * behind_pa
            if warming:
                face = 1 / (1 / face + resistance)
                diagonal[faces] += face
            if callable(air):
                assert not warming, "only a stack in given air can warm"
                self._known[:, 0] = known
                solved = dptsv(diagonal, self._between, self._known)[2]
                alone, response = solved[:, 0], solved[:, 1]
                pa = alone + response * air(face - face * response[faces], face * alone[faces])
            else:
                drive_pa = air - warmth_pa if warming else air
                known[faces] += face * drive_pa
                pa = dptsv(diagonal, self._between, known)[2]
            new = pa / cell_pa
            if self._tolerance == inf or np.abs(new - guess).max() < self._tolerance:
                break
            guess = new
        if warming:
            warming.end(face * (drive_pa - pa[faces]))
        water = base + store * new
        self._rh_change, self._water_change = new - rh, water - self.water
        self._rh, self.water = new, water
        if self._hysteretic:
            self._side = turned(self._side, self._rh_change, cells.turn)
