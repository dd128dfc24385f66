using BenchmarkDotNet.Attributes;
using MarketModels.Scenarios;

namespace MarketModels.Benchmarks;

/// <summary>100 iterations of k-means on 100,000 × 24 to 81 clusters, from one start. All must end at the same cost.</summary>
[WarmupCount(0), IterationCount(2)]
public class KMeansIterations
{
    private const int Clusters = 81, Iterations = 100;

    private readonly PointCloud _points = PointCloud.Of(WindDays.Draw(100_000), [("wind", 1)]);
    private readonly List<int> _start;

    public KMeansIterations() => _start = KMeansStart.Choose(_points, new(_points), Clusters, new Random(1), new()).Centres;

    [Benchmark(Baseline = true)]
    public void ScalarLloyd()
    {
        double[][] rows = [.. Enumerable.Range(0, _points.Count).Select(point => _points[point].ToArray())];
        double[][] centres = [.. _start.Select(point => rows[point])];
        var clusterOf = new int[rows.Length];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double[][] sums = [.. centres.Select(centre => new double[centre.Length])];
            var sizes = new int[Clusters];
            for (int point = 0; point < rows.Length; point++)
            {
                int nearest = clusterOf[point] = Nearest(rows[point], centres);
                sizes[nearest]++;
                for (int d = 0; d < rows[point].Length; d++)
                    sums[nearest][d] += rows[point][d];
            }
            centres = [.. sums.Select((sum, cluster) => Array.ConvertAll(sum, total => total / sizes[cluster]))];
        }
        Figures.Record(this, "Cost", $"{rows.Select((row, point) => Squared(row, centres[clusterOf[point]])).Average():F8}");
    }

    [Benchmark]
    public void Library() => Figures.Record(this, "Cost", $"{Run(Environment.ProcessorCount):F8}");

    [Benchmark]
    public void LibraryOnOneThread() => Figures.Record(this, "Cost", $"{Run(1):F8}");

    private double Run(int threads) =>
        Lloyd.Run(_points, _points.Pick(_start), Iterations, new() { MaxDegreeOfParallelism = threads }).Cost;

    private static int Nearest(double[] row, double[][] centres)
    {
        (int nearest, double least) = (0, double.PositiveInfinity);
        for (int cluster = 0; cluster < centres.Length; cluster++)
        {
            double squared = Squared(row, centres[cluster]);
            if (squared < least)
                (nearest, least) = (cluster, squared);
        }
        return nearest;
    }

    private static double Squared(double[] a, double[] b)
    {
        double sum = 0;
        for (int d = 0; d < a.Length; d++)
            sum += (a[d] - b[d]) * (a[d] - b[d]);
        return sum;
    }
}
