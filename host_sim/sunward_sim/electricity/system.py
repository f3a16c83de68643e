"""Panels, their tracker and the money, and what the tracker is worth against a fixed rack."""

from dataclasses import dataclass
from typing import Any

from sunward_sim.electricity.own_use import Draw
from sunward_sim.electricity.panels import Panels
from sunward_sim.judge.climate import Climate
from sunward_sim.judge.score import kwh
from sunward_sim.phrases import count


@dataclass(frozen=True)
class System:
    panels: Panels
    draw: Draw
    price: float | None = None  # of a kWh
    cost: float | None = None  # of the tracker, over that of a fixed rack

    def settings(self) -> dict[str, Any]:
        panels, draw = self.panels, self.draw
        return {
            "kwp": panels.kwp,
            "losses_percent": panels.losses,
            "dc_ac": panels.dc_ac,
            "portrait": panels.portrait,
            "watts": {"board": draw.board, "holding": list(draw.holding), "moving": list(draw.moving)},
            "price": self.price,
            "cost": self.cost,
        }

    def worth(self, made: float, fixed: float, own_use: dict[str, float], days: float) -> dict[str, Any]:
        """A tracker that `made` so many kWh in `days`, against the same panels `fixed`."""
        net = made - fixed - own_use["total"]
        saving = None if self.price is None else net * self.price * 365 / days
        years = self.cost / saving if self.cost is not None and saving and saving > 0 else None
        return {
            "own_use_kwh": own_use,
            "net_gain_kwh": kwh(net),
            "more_fixed_kwp": round(self.panels.kwp * net / fixed, 4) + 0.0 if fixed > 0 else None,
            "saving_a_year": None if saving is None else round(saving, 2) + 0.0,
            "payback_years": None if years is None else round(years, 2),
        }

    def notes(self, climate: Climate, days: int) -> list[str]:
        notes = [self.panels.note(climate), self.draw.note()]
        if self.price is not None and days < 365:
            notes.append(f"The money is scaled up from {count(days, 'day')}, and other seasons will differ.")
        return notes
