using MarketModels.Markets;
using MarketModels.Studies;

namespace MarketModels.Benchmarks;

/// <summary>A file that a benchmark runs on. It is made or found only when its path is asked for, not for listing.</summary>
public sealed class Input(string name, Func<string> locate)
{
    private readonly Lazy<string> _path = new(locate);

    public string Path => _path.Value;

    public OfferingStudy ReadOffering() => ((OfferingFile)Study.Read(Path)).Offering;

    public override string ToString() => name;
}
