"""The bundled demand distributions."""

import shelfspace


@shelfspace.hookimpl
def shelfspace_distributions() -> "list[type[shelfspace.Distribution]]":
    from shelfspace_demand.continuous import Gamma, Normal
    from shelfspace_demand.counts import NegativeBinomial, Poisson

    return [Normal, Poisson, NegativeBinomial, Gamma]
