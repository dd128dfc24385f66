using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;

namespace MarketModels.Benchmarks;

/// <summary>Runs each case once. The runner's usual first call, to compile the code, would double a long benchmark.</summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class OneRunAttribute()
    : JobMutatorConfigBaseAttribute(Job.Default.WithStrategy(RunStrategy.ColdStart).WithWarmupCount(0).WithIterationCount(1));
