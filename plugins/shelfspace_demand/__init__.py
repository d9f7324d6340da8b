"""The bundled demand distributions."""

import shelfspace


@shelfspace.hookimpl
def shelfspace_distributions() -> "list[type[shelfspace.Distribution]]":
    from shelfspace_demand.continuous import Gamma, Normal
    from shelfspace_demand.counts import NegativeBinomial, Poisson
    from shelfspace_demand.empirical import Empirical
    from shelfspace_demand.forecast import Forecast

    return [Normal, Poisson, NegativeBinomial, Gamma, Empirical, Forecast]
