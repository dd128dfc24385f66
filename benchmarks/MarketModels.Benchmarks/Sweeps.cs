using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Studies;

namespace MarketModels.Benchmarks;

/// <summary>Twelve points of the feeder study, from reading the files to the saved report.</summary>
public class LocalSweep
{
    private readonly Sweep _sweep = new Sweep(Inputs.FeederWind.Path)
        .Vary("producer.bus", 14, 18).Vary("producer.capacity", 7, 8, 9, 10, 11, 12);

    [Benchmark(Baseline = true)]
    public int OneThread() => Run(1);

    [Benchmark]
    public int TwoThreads() => Run(2);

    private int Run(int threads, [CallerMemberName] string method = "")
    {
        var folder = Directory.CreateTempSubdirectory("marketmodels-");
        try
        {
            var (cpu, pause) = (Environment.CpuUsage.TotalTime, GC.GetTotalPauseDuration());
            var result = _sweep.Run(folder.FullName, new HighsSolver(), new() { Threads = threads });
            Figures.Record(this, "CPU s", $"{(Environment.CpuUsage.TotalTime - cpu).TotalSeconds:F2}", method);
            Figures.Record(this, "GC pause s", $"{(GC.GetTotalPauseDuration() - pause).TotalSeconds:F2}", method);
            return result.Worst.Error is { } error ? throw new InvalidOperationException(error) : result.Points.Count;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
