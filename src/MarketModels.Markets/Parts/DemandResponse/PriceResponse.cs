namespace MarketModels.Markets;

/// <summary>How a load moves when its tariff departs from the one that it is used to.</summary>
/// <param name="Share">The share of the load that responds, from 0 to 1.</param>
/// <param name="Tariff">The tariff.</param>
/// <param name="BaseTariff">The positive tariff under which the load is as given.</param>
/// <param name="Elasticities">The self and cross elasticities.</param>
public sealed record PriceResponse(double Share, Uncertain Tariff, Uncertain BaseTariff, Elasticities Elasticities);
