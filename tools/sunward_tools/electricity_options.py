"""The options for panels, the tracker's own use and money, which `simulate` and `plan` share."""

from typing import Annotated, Any

import typer

from sunward_sim.electricity.own_use import Draw
from sunward_sim.electricity.panels import Panels
from sunward_sim.electricity.system import System
from sunward_sim.errors import UserError

_RANGES = {
    "--kwp": (0.0001, 100_000, " kilowatts: a 400 W panel is 0.4"),
    "--losses": (0, 99, " percent"),
    "--dc-ac": (0.1, 10, ""),
    "--board-watts": (0, 10_000, ""),
    "--hold-watts": (0, 10_000, ""),
    "--move-watts": (0, 10_000, ""),
    "--price": (0, 1_000_000, ""),
    "--cost": (0, 1_000_000_000_000, ""),
}


def _option(name: str, metavar: str | None, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel="Electricity", show_default=False)


KwpOption = Annotated[float | None, _option("--kwp", "N", "The panels' rated kilowatts. Gives AC energy.")]
LossesOption = Annotated[float | None, _option("--losses", "PERCENT", "Dirt, wiring and so on. Default: 14.")]
DcAcOption = Annotated[
    float | None, _option("--dc-ac", "RATIO", "The panels' rating over the inverter's. Default: 1.")
]
PortraitOption = Annotated[
    bool, _option("--portrait", None, "Panels stand across their row, so a little shadow costs much.")
]
BoardWattsOption = Annotated[float | None, _option("--board-watts", "W", "What the board and sensors draw.")]
HoldWattsOption = Annotated[float | None, _option("--hold-watts", "W", "What each motor draws at rest.")]
MoveWattsOption = Annotated[float | None, _option("--move-watts", "W", "What each motor draws as it moves.")]
PriceOption = Annotated[float | None, _option("--price", "MONEY", "What a kWh is worth, in any currency.")]
CostOption = Annotated[float | None, _option("--cost", "MONEY", "What the tracker costs over a fixed rack.")]


def make_system(
    config: dict[str, Any],
    kwp: float | None,
    losses: float | None,
    dc_ac: float | None,
    portrait: bool,
    watts: tuple[float | None, float | None, float | None],
    price: float | None,
    cost: float | None,
) -> System | None:
    """The panels on `config`'s tracker, if --kwp gives any. `watts` is for the board, holding and moving."""
    options = dict(zip(_RANGES, (kwp, losses, dc_ac, *watts, price, cost), strict=True))
    given = {name: value for name, value in options.items() if value is not None}
    for name, value in given.items():
        low, high, unit = _RANGES[name]
        if not low <= value <= high:
            raise UserError(f"{name} is {value:g} but must be from {low:,} to {high:,}{unit}")
    if kwp is None:
        if given or portrait:
            raise UserError(
                f"{next(iter(given), '--portrait')} needs the panels' size: add --kwp, like --kwp 0.4"
            )
        return None
    if cost is not None and price is None:
        raise UserError("--cost needs what a kWh is worth: add --price, like --price 0.30")
    panels = Panels(kwp, given.get("--losses", Panels.losses), given.get("--dc-ac", Panels.dc_ac), portrait)
    return System(panels, Draw.of(config, *watts), price, cost)
