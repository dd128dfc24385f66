using MarketModels.Scenarios;

namespace MarketModels.Studies;

/// <summary>The reductions as a study names them.</summary>
internal enum ReductionMethod
{
    Kmeans,
    Forward,
    Rbf,
}

internal static class ReductionMethods
{
    public static ScenarioReducer Create(this ReductionMethod method, int seed) => method switch
    {
        ReductionMethod.Kmeans => new KMeans { Seed = seed },
        ReductionMethod.Forward => new ForwardSelection(),
        _ => new RadialBasis(),
    };
}
